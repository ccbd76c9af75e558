namespace SignedOT.Reporting.Formats;

/// <summary>Some rows of a table, filled cell by cell from the left. Null, NaN and infinity are blank.</summary>
internal abstract class Rows
{
    public abstract Rows Add(Cell cell);

    public abstract Rows Number(double value);

    public abstract Rows Integer(long? value);

    public abstract Rows Flag(bool? value);

    public abstract Rows Blank();

    public abstract void End();

    public Rows Text(string? text) => text is null ? Blank() : Add(new Cell(text));

    public Rows Number(double? value) => Number(value ?? double.NaN);

    /// <summary>For a message's optional field, which reads as zero where it is unset.</summary>
    public Rows Number(bool present, double value) => present ? Number(value) : Blank();

    public Rows Numbers(IEnumerable<double> values) => values.Aggregate(this, (rows, value) => rows.Number(value));

    public Rows Blanks(int count)
    {
        for (var k = 0; k < count; k++)
        {
            Blank();
        }

        return this;
    }
}
