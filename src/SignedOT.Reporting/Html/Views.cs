using System.Text.Json;

namespace SignedOT.Reporting.Html;

/// <summary>What a section keeps of one moment's matrices.</summary>
internal interface IFrame
{
    int Moment { get; }
}

/// <summary>A section's frames of each quantity, among which the reader chooses.</summary>
internal sealed class Views<T>(List<Quantity> quantities, Func<Quantity, List<int>> moments, Func<Snapshot, T> digest)
    where T : class, IFrame
{
    // Asked for at once, so that whichever section is prepared first has each moment rebuilt for all of them.
    private readonly List<IEnumerable<T>> _asked = quantities.ConvertAll(quantity => quantity.Ask(moments(quantity), digest));

    /// <summary>After <see cref="PrepareAsync"/>, the quantities that have a frame. The first frame is the one to open on.</summary>
    public List<(Quantity Quantity, List<T> Frames)> Shown { get; } = [];

    /// <summary>Those that lack a frame for some moment.</summary>
    public IEnumerable<(Quantity Quantity, List<T> Frames)> Partial => Shown.Where(view => view.Frames.Count < view.Quantity.Moments.Count);

    public async Task PrepareAsync(CancellationToken cancellation)
    {
        foreach (var (quantity, asked) in quantities.Zip(_asked))
        {
            await quantity.DigestAsync(cancellation);
            if (asked.ToList() is [_, ..] frames)
            {
                Shown.Add((quantity, frames));
            }
        }
    }

    public void Write(Utf8JsonWriter json, Action<T> writeFrame) => json.WriteObjects("views", Shown, view =>
    {
        json.WriteString("name", view.Quantity.Name);
        json.WriteString("first", view.Quantity.Label(view.Frames[0].Moment));
        json.WriteObjects("frames", view.Frames.OrderBy(frame => frame.Moment), frame =>
        {
            json.WriteString("label", view.Quantity.Label(frame.Moment));
            writeFrame(frame);
        });
    });
}
