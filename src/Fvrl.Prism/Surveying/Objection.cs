namespace Fvrl.Prism.Surveying;

/// <summary>Something that a run may miss.</summary>
/// <param name="Events">A run of so many events has met it often enough.</param>
/// <param name="Impact">How far it could move the answer.</param>
/// <param name="Message">For the user.</param>
internal sealed record Objection(double Events, double Impact, string Message)
{
    /// <summary>One that no run can lift.</summary>
    public static Objection Standing(string message) => new(double.PositiveInfinity, double.PositiveInfinity, message);

    /// <summary>The first that holds against a run of so many events, with an interval of this half-width.</summary>
    public static string? First(Objection[] all, long events, double halfWidth) => Array.Find(
        all,
        each => double.IsInfinity(each.Impact) || (events < each.Events && each.Impact > halfWidth / 4))?.Message;
}
