namespace Fvrl.Models;

/// <summary>
/// Known of a small chain with no rare move. Runs over whole periods of it that all agree have the exact answer.
/// </summary>
/// <param name="Period">The period of its one closed class, in steps.</param>
/// <param name="LeadIn">No path to that class, without a loop, has more steps.</param>
internal sealed record Rhythm(int Period, int LeadIn);
