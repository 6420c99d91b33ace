namespace Fvrl.Cli.Files;

/// <summary>Bad input. The message gives the place, the cause and the remedy; the tool exits with code 2.</summary>
internal sealed class InputException(string message) : Exception(message)
{
    public InputException(Place place, string message)
        : this($"{place}: {message}")
    {
    }
}

/// <summary>A file or an option, and where known a line and a column, counted from 1.</summary>
internal sealed record Place(string Source, int Line = 0, int Column = 0)
{
    public override string ToString() => Line > 0 ? $"{Source}:{Line}:{Column}" : Source;
}
