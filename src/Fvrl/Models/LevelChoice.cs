namespace Fvrl.Models;

/// <summary>Where the ladder's level comes from. See <see cref="Model.WithLevel"/>.</summary>
public enum LevelChoice
{
    /// <summary>The model's own level is a hint, and one is learned if that is likely to pay.</summary>
    Automatic,

    /// <summary>A level is always learned.</summary>
    Learned,

    /// <summary>The model's own level, given or derived, runs alone. Others only check it.</summary>
    Own,
}
