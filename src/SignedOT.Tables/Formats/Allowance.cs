using SignedOT.Protocol;

namespace SignedOT.Tables.Formats;

/// <summary>How many bytes may still be unpacked, from one file with all that it holds, or from all files together. Thread-safe.</summary>
internal sealed class Allowance
{
    private readonly Allowance? _shared;
    private readonly long _limit;
    private long _spent;

    public Allowance(long limit = Limits.InputBytes) => _limit = limit;

    private Allowance(Allowance shared) => (_shared, _limit) = (shared, Limits.FileBytes);

    /// <summary>Throws where one file may not be this large.</summary>
    public static void Check(long bytes)
    {
        if (bytes > Limits.FileBytes)
        {
            throw Exceeded("the file is", Limits.FileBytes);
        }
    }

    public Allowance ForOneFile() => new(this);

    /// <summary>For another form of the same file.</summary>
    public Allowance Beside() => new(_shared ?? this);

    /// <summary>Throws where so many more bytes could not be spent.</summary>
    public void Expect(long bytes)
    {
        if (bytes > _limit - Interlocked.Read(ref _spent))
        {
            throw Exceeded(_shared is null ? "the files together are" : "the file is", _limit);
        }

        _shared?.Expect(bytes);
    }

    public void Spend(long bytes)
    {
        Expect(bytes);
        for (var allowance = this; allowance is not null; allowance = allowance._shared)
        {
            Interlocked.Add(ref allowance._spent, bytes);
        }
    }

    private static UnreadableFileException Exceeded(string subject, long limit) =>
        new($"Unpacked, {subject} larger than {limit >> 20} MiB, which is the limit.") { IsOverLimit = true };
}
