namespace SignedOT.Coordinator;

internal static class Text
{
    /// <summary>Others' text, made fit for one line of a log or a terminal.</summary>
    public static string Printable(this string text, int length = 200)
    {
        var kept = text.Length <= length ? text : $"{text.AsSpan(0, char.IsLowSurrogate(text[length]) ? length - 1 : length)}...";
        return string.Concat(kept.Select(character => char.IsControl(character) ? ' ' : character));
    }

    public static string Size(long bytes) =>
        bytes >= 1 << 30 ? FormattableString.Invariant($"{bytes / (double)(1 << 30):0.0#} GiB") : $"{(bytes + (1 << 19)) >> 20} MiB";
}
