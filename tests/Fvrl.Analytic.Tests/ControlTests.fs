module Fvrl.Analytic.Tests.ControlTests

open System
open FsCheck
open global.FsCheck.Xunit
open Fvrl.Analytic
open global.Xunit

let private within (tolerance: float) (expected: float) (actual: float) =
    Assert.InRange(actual, expected - tolerance, expected + tolerance)

let private move source target probability reward isRare : RareMove =
    {
        Source = source
        Target = target
        Probability = probability
        Reward = reward
        IsRare = isRare
    }

let private machine (penalty: float) =
    [| move 0 0 1.0 1.0 false; move 0 1 1.0 penalty true; move 1 0 1.0 0.0 false |]

// V(up) = (1 - ε + ε R) / ((1 - γ) (1 + γ ε)), and T = ε (R + γ² V).
[<Theory>]
[<InlineData(0.7, 1e-3, -1e4)>]
[<InlineData(0.7, 1e-9, -1e10)>]
[<InlineData(0.999999999, 1e-12, 1e15)>]
[<InlineData(0.0, 0.1, 5.0)>]
let ``A machine that fails has its closed form`` (discount: float, rare: float, penalty: float) : unit =
    let value =
        (1.0 - rare + rare * penalty) / ((1.0 - discount) * (1.0 + discount * rare))

    let failing = rare * (penalty + discount * discount * value)
    let rates = Discounted.optimalRates discount rare (machine penalty)
    within (1e-13 * abs value) value (Discounted.values discount rare (machine penalty) |> Array.head)
    within 1e-12 (abs failing / (abs failing + abs (value - failing))) rates[0]
    Assert.Equal(0.0, rates[1])

[<Fact>]
let ``The manual's worked value holds`` () : unit =
    let moves = machine -10000.0
    let values = Discounted.values 0.7 0.001 moves
    let rates = Discounted.optimalRates 0.7 0.001 moves
    within 1e-4 -29.9823 values[0]
    within 1e-4 0.3340 rates[0]

// One reward on a ring, k steps ahead, is worth γ^k / (1 - γ^n). The larger ring is solved by iteration.
[<Theory>]
[<InlineData(900)>]
[<InlineData(1100)>]
let ``Tiny values keep their digits`` (states: int) : unit =
    let ring =
        Array.init states (fun s -> move s ((s + 1) % states) 1.0 (if s = 800 then -1.0 else 0.0) false)

    within 1e-11 1.0 (Array.head (Discounted.values 0.6 0.0 ring) / -(0.6 ** 800.0))

[<Property(Replay = "11,13", MaxTest = 50)>]
let ``Values solve the Bellman equation`` (seed: int) (PositiveInt size) : unit =
    let random = Random seed
    let states, discount, rare = size % 12 + 1, random.NextDouble(), random.NextDouble()

    let draw source (chance, isRare) =
        move source (random.Next states) chance (random.NextDouble() - 0.5) isRare

    let rows =
        Array.init states (fun s -> Array.map (draw s) [| 0.3, false; 0.7, false; 1.0, true |])

    let values = Discounted.values discount rare (Array.concat rows)

    let worth (step: RareMove) =
        (if step.IsRare then rare else 1.0 - rare)
        * step.Probability
        * (step.Reward + discount * values[step.Target])

    rows
    |> Array.iteri (fun state row -> within 1e-11 (Array.sumBy worth row) values[state])

// With P = [1 - a, a; b, 1 - b] and g = (a, 5), λ = (a b + 5 a) / (a + b), whose slope in a is b (b + 5) / (a + b)².
[<Fact>]
let ``A two-state process has its closed form`` () : unit =
    let chances, rewards = [| [| 0.8; 0.2 |]; [| 0.3; 0.7 |] |], [| 0.2; 5.0 |]
    within 1e-13 2.12 (RewardProcess.averageReward chances rewards)
    within 1e-12 6.36 (RewardProcess.derivative chances rewards [| [| -1.0; 1.0 |]; [| 0.0; 0.0 |] |] [| 1.0; 0.0 |])

[<Fact>]
let ``A process may have transient states, but not two recurrent classes`` () : unit =
    let rewards = [| 1.0; 2.0; 4.0 |]

    let reward (last: float[]) =
        RewardProcess.averageReward [| [| 0.1; 0.3; 0.6 |]; [| 0.0; 1.0; 0.0 |]; last |] rewards

    within 1e-13 2.0 (reward [| 0.5; 0.0; 0.5 |])

    Assert.Throws<ArgumentException>(fun () -> reward [| 0.0; 0.0; 1.0 |] |> ignore)
    |> ignore

let private call arrivalRate serviceRate size reward : CallClass =
    {
        ArrivalRate = arrivalRate
        ServiceRate = serviceRate
        Size = size
        MostCalls = Int32.MaxValue
        Reward = reward
    }

let private calls = [| call 1.8 0.6 1 1.0; call 1.6 0.5 1 2.0; call 1.4 0.4 1 4.0 |]

// The expected revenues were computed apart from this project, to six decimals.
[<Theory>]
[<InlineData(7.5459, 11.7511, 12.8339, 8.632116)>]
[<InlineData(7.3540, 10.6850, 11.7713, 8.613675)>]
[<InlineData(8.0, 8.0, 8.0, 7.468879)>]
let ``Sigmoid policies match the reference values``
    (first: float, second: float, third: float, expected: float)
    : unit =
    within 5e-7 expected (CallAdmission.revenue 10 calls 1.5 [| first; second; third |])

[<Fact>]
let ``Sharp policies and the optimum match the reference values`` () : unit =
    let reserving c occupied =
        if c > 0 || occupied <= 7 then 1.0 else 0.0

    let best = CallAdmission.optimum 10 calls
    Assert.Equal(286, CallAdmission.stateCount 10 calls)
    within 5e-7 8.472591 (CallAdmission.revenueOf 10 calls (fun _ _ -> 1.0))
    within 5e-7 8.690255 (CallAdmission.revenueOf 10 calls reserving)
    within 5e-7 8.690299 best.Revenue

    for state, accepts in Array.zip best.States best.Accepts do
        Assert.Equal(Array.sum state < 10, accepts[2])
        Assert.True(Array.sum state < 9 || not accepts[0])

[<Property(Replay = "5,7", MaxTest = 10)>]
let ``The gradient matches finite differences, and no sigmoid beats the optimum`` (seed: int) : unit =
    let random = Random seed
    let draw () = 0.3 + 2.0 * random.NextDouble()
    let classes = Array.init 2 (fun c -> call (draw ()) (draw ()) (c + 1) (draw ()))
    let theta, steepness = [| 2.0 * draw (); draw () |], draw ()
    let revenue = CallAdmission.revenue 6 classes steepness

    for c, slope in Array.indexed (CallAdmission.gradient 6 classes steepness theta) do
        let at change =
            revenue (Array.updateAt c (theta[c] + change) theta)

        within 1e-5 ((at 1e-3 - at -1e-3) / 2e-3) slope

    Assert.True(revenue theta <= (CallAdmission.optimum 6 classes).Revenue)

// The paper's hundredth iterate. Its step size is 20, on a revenue that is divided by 9.8.
[<Fact>]
let ``The idealised ascent reaches the paper's theta`` () : unit =
    let path = CallAdmission.ascend 10 calls 1.5 (20.0 / 9.8) 99 [| 8.0; 8.0; 8.0 |]
    Array.iter2 (within 1e-4) [| 7.5459; 11.7511; 12.8339 |] (Array.last path)

[<Fact>]
let ``A link with too many states is refused`` () : unit =
    Assert.Throws<ArgumentException>(fun () -> CallAdmission.stateCount 1_000_000 calls |> ignore)
    |> ignore
