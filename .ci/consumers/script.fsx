// A newcomer's first script, run against the packages.
// At a precision of 2%, an error of 4.5% is a false alarm once in 10,000, and an estimate that is 10% off fails.
#r "nuget: Fvrl"
#r "nuget: Fvrl.Analytic"

open Fvrl.Analytic
open Fvrl.Estimation
open Fvrl.Models
open Fvrl.Running

let model = MarkovQueue(0.7, 1.0, 40).Blocking()
let estimate = Ladder.Estimate(model, RunSettings(Precision = 0.02))
let exact = Queue.blocking 0.7 1.0 1 40
let error = abs (estimate.Value.Value / exact - 1.0)
printfn $"F#: %.4g{estimate.Value.Value}, exactly %.4g{exact}"
let agrees = estimate.Status = RunStatus.Ok && error < 0.045
exit (if agrees then 0 else 1)
