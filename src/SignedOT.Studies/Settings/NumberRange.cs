using SignedOT.Protocol;

namespace SignedOT.Studies.Settings;

/// <summary>The numbers that a key takes, and the words for them.</summary>
internal sealed record NumberRange(string Description, Func<double, bool> Holds)
{
    public static NumberRange Any { get; } = new("a number", _ => true);

    public static NumberRange Positive { get; } = new("a number above zero", number => number > 0);

    public static NumberRange NotNegative { get; } = new("a number, zero or more", number => number >= 0);

    public static NumberRange Fraction { get; } = new("a number between 0 and 1", number => number is > 0 and < 1);

    public static NumberRange Whole(long least, long most) => new(
        $"a whole number from {Phrase.Whole(least)} to {Phrase.Whole(most)}",
        number => double.IsInteger(number) && number >= least && number <= most);
}
