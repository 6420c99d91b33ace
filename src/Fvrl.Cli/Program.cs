using Fvrl.Cli.Shell;

return Tool.Run(args, Host.OfProcess());
