// A newcomer's first program, built against the packages.
// At a precision of 2%, an error of 4.5% is a false alarm once in 10,000, and an estimate that is 10% off fails.
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Prism;
using Fvrl.Running;

const string Text = """
    ctmc
    module queue
      jobs : [0..20];
      [] jobs < 20 -> 0.7 : (jobs' = jobs + 1);
      [] jobs > 0 -> 1 : (jobs' = jobs - 1);
    endmodule
    """;
Model[] models =
[
    new MarkovQueue(arrivalRate: 0.7, serviceRate: 1, capacity: 20).Blocking(),
    PrismModel.Parse(Text).Query("S=? [ jobs = 20 ]").Compile().Model,
];
double exact = Fvrl.Analytic.Queue.blocking(0.7, 1, 1, 20);
return models.Count(model =>
{
    var estimate = Ladder.Estimate(model, new RunSettings { Precision = 0.02 });
    Console.WriteLine($"C#: {estimate.Value:G4}, exactly {exact:G4}");
    return !(estimate.Status == RunStatus.Ok && Math.Abs((estimate.Value!.Value / exact) - 1) < 0.045);
});
