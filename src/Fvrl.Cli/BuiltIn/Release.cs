namespace Fvrl.Cli.BuiltIn;

internal static class Release
{
    public static string Version => typeof(Release).Assembly.GetName().Version!.ToString(3);
}
