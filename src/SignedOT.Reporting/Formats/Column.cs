namespace SignedOT.Reporting.Formats;

internal enum ColumnType
{
    Text,
    Number,
    Integer,
    Flag,
}

/// <summary>A column of an output table. Any cell may be blank.</summary>
internal sealed record Column(string Name, ColumnType Type)
{
    public static IEnumerable<Column> Texts(params string[] names) => Of(ColumnType.Text, names);

    public static IEnumerable<Column> Numbers(params string[] names) => Of(ColumnType.Number, names);

    public static IEnumerable<Column> Integers(params string[] names) => Of(ColumnType.Integer, names);

    public static IEnumerable<Column> Flags(params string[] names) => Of(ColumnType.Flag, names);

    private static IEnumerable<Column> Of(ColumnType type, string[] names) => names.Select(name => new Column(name, type));
}
