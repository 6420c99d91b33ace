// The layers that every command stands on. LayerTests checks that a folder uses only those below it.
global using Fvrl.Cli.BuiltIn;
global using Fvrl.Cli.CommandLine;
global using Fvrl.Cli.Files;
global using Fvrl.Cli.Input;
global using Fvrl.Cli.ModelFiles;
global using Fvrl.Cli.Results;
global using Fvrl.Cli.Terminal;
