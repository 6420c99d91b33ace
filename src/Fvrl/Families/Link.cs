namespace Fvrl.Models;

/// <summary>One link of a <see cref="LossNetwork"/>.</summary>
/// <param name="Name">What routes call it.</param>
/// <param name="Capacity">Its units, at least 1.</param>
public sealed record Link(string Name, int Capacity);
