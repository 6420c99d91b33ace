using Fvrl.Models;
using Fvrl.Prism.Syntax;

namespace Fvrl.Prism;

/// <summary>
/// A model, property or level is not valid, or goes wrong in a state that it reaches. The message begins with the
/// place.
/// </summary>
public sealed class PrismException : ModelException
{
    internal PrismException(Place place, string cause)
        : base($"{place}: {cause}") => (File, Line, Column, Cause) = (place.File, place.Line, place.Column, cause);

    /// <summary>The name of the text at fault: a file's, or <c>property</c> or <c>level</c>.</summary>
    public string File { get; }

    /// <summary>The line, counted from 1.</summary>
    public int Line { get; }

    /// <summary>The column, counted from 1.</summary>
    public int Column { get; }

    /// <summary>The message without the place.</summary>
    public string Cause { get; }
}
