// A user's program, written against release 4bfed93. It must build and pass with every later release, so never edit it
// to suit a change. It implements each interface with no more than that release required, and names its arguments.
using Fvrl.KeptProgram;

Estimating.Run();
Estimating.RunInShares();
Estimating.RunPrism();
Estimating.RunChecks();
Controlling.Learn();
Controlling.Evaluate();
Controlling.Explore();
Console.WriteLine("The kept C# program passed.");
