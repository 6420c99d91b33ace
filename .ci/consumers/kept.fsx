// A user's script, written against release 4bfed93. It must run with every later release, so never edit it to suit a
// change. Whoever runs it puts the references before it. Each expected value is worked out by hand.
open System
open Fvrl.Analytic

let check (name: string) (expected: float) (found: float) : unit =
    if not (abs (found / expected - 1.0) < 1e-9) then
        failwith $"%s{name} is %g{found}, not %g{expected}"

check "blocking" (1.0 / 7.0) (Queue.blocking 1.0 2.0 1 2)
check "Erlang B" 0.2 (Queue.erlangB 1.0 2)
check "Erlang C" (1.0 / 3.0) (Queue.erlangC 1.0 2)
check "birth and death" 0.25 (BirthDeath.law [| 1.0 |] [| 3.0 |] |> Array.last)

let traffic: Traffic =
    {
        ArrivalRate = 1.0
        ServiceRate = 1.0
        Size = 1
        Threshold = 2
        RejectionCost = 5.0
    }

check "product form" 1.0 (exp (ProductForm.costLn 2 [| traffic |]))
check "soft thresholds" 2.5 (NetworkThresholds.cost 2 [| traffic |] [| 0.0 |])
check "best thresholds" 1.0 (exp (NetworkOptimum.optimum 2 [| traffic |]).CostLn)

let priced: PricedQueue =
    {
        ArrivalRate = 1.0
        ServiceRate = 1.0
        Servers = 1
        Scale = 3.0
        Base = 0.0
        Reference = 0.0
    }

check "queue threshold" 1.0 (exp (QueueThreshold.costLn priced 1.0))

let chain: SparseChain =
    {
        Starts = ReadOnlyMemory [| 0; 1; 2 |]
        Targets = ReadOnlyMemory [| 1; 0 |]
        Rates = ReadOnlyMemory [| 1.0; 3.0 |]
    }

check "long run" 0.25 (MarkovChain.longRun 0 chain |> MarkovChain.mean [| 0.0; 1.0 |]).Value

let killed: KilledChain = Killed.queue 1.0 2.0 1 1 1
check "survival" (exp -2.0) (Killed.survival killed 1.0)
check "killing time" 0.5 (Killed.meanTime killed)
check "decay rate" 2.0 (exp (QuasiStationary.solve killed).DecayRateLn)
check "cycle" 1.5 (Renewal.meanCycleTime (Queue.lawLn 1.0 2.0 1 1) [| true; false |] (Generator.ofQueue 1.0 2.0 1 1))

let stay: RareMove =
    {
        Source = 0
        Target = 0
        Probability = 1.0
        Reward = 2.0
        IsRare = false
    }

let call: CallClass =
    {
        ArrivalRate = 1.0
        ServiceRate = 1.0
        Size = 1
        MostCalls = 2
        Reward = 1.0
    }

check "discounted" 4.0 (Discounted.values 0.5 0.0 [| stay |] |> Array.head)
check "average reward" 2.0 (RewardProcess.averageReward [| [| 0.5; 0.5 |]; [| 0.5; 0.5 |] |] [| 1.0; 3.0 |])
check "call admission" 0.8 (CallAdmission.optimum 2 [| call |]).Revenue

// This match stops compiling cleanly if the union gains a case.
let kind (motion: Motion) : string =
    match motion with
    | Motion.Walk _ -> "walk"
    | Motion.GaussianWalk _ -> "Gaussian walk"
    | Motion.Levy _ -> "Levy process"

let still: JumpLaw = { JumpRate = 0.0; MeanSize = 1.0 }

for motion in [ Motion.GaussianWalk(-1.0, 1.0); Motion.Levy(-1.0, 1.0, still, still) ] do
    check (kind motion) 2.0 (Cramer.root motion)

check "ever passing" (8.0 / 27.0) (exp (Passage.everLn (Motion.Walk 0.4) 3.0))
check "passing in time" 0.064 (Passage.tryExactLn (Motion.Walk 0.4) 3.0 3.0 |> Option.get |> exp)
check "confined" (0.5 + Math.PI ** 2.0 / 2.0) (Confined.decayRate (Motion.Levy(-1.0, 1.0, still, still)) 1.0)
printfn "The kept F# script passed."
