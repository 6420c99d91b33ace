namespace Fvrl.Models;

/// <summary>A model is not valid, or broke its contract while it ran. The message names the cause.</summary>
public class ModelException : Exception
{
    /// <summary>Makes the exception.</summary>
    public ModelException(string message)
        : base(message)
    {
    }
}
