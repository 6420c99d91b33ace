module Fvrl.Analytic.Tests.WaitingTests

open Fvrl.Analytic
open global.Xunit

let private near (tolerance: float) (expected: float) (actualLn: float) =
    Assert.InRange(exp actualLn / expected, 1.0 - tolerance, 1.0 + tolerance)

let private station arrivalRate serviceRate servers : MarkovStation =
    {
        ArrivalRate = arrivalRate
        ServiceRate = serviceRate
        Servers = servers
        Capacity = None
        PatienceRate = 0.0
        Sources = None
    }

let private series (first: float) (second: float) : JacksonStation[] =
    [|
        {
            ArrivalRate = 1.0
            ServiceRate = first
            Servers = 1
            Next = [| 0.0; 1.0 |]
        }
        {
            ArrivalRate = 0.0
            ServiceRate = second
            Servers = 1
            Next = [| 0.0; 0.0 |]
        }
    |]

let private routed load size route reserve : RoutedTraffic =
    {
        Traffic =
            {
                ArrivalRate = load
                ServiceRate = 1.0
                Size = size
                Threshold = 1000
                RejectionCost = 1.0
            }
        Route = route
        Reserve = reserve
    }

// The literal values in this file were computed apart from the project, and are given to eight digits.
[<Fact>]
let ``Waits in M/M/c match the references`` () =
    let calls = station (10.0 / 180.0) (1.0 / 180.0) 14
    near 1e-8 0.174131934 (Waiting.waitTailLn calls 0.0)
    near 1e-8 0.111649981 (Waiting.waitTailLn calls 20.0)
    near 1e-8 853.88957 (log (Waiting.quantile (Waiting.waitTailLn calls) 1.0 (1.0 - 1e-9)))
    near 5e-8 3.7956713e-11 (Waiting.waitTailLn (station 100.0 1.0 130) 0.6)
    Assert.Equal(0.0, Waiting.quantile (Waiting.waitTailLn calls) 1.0 0.8)

[<Fact>]
let ``Erlang A and Engset match the references`` () =
    near
        5e-8
        1.6722349e-10
        (Waiting.abandonmentLn
            { station 100.0 1.0 160 with
                PatienceRate = 0.5
            })

    near
        5e-8
        2.0515261e-11
        (Waiting.blockingLn
            { station 0.05 1.0 35 with
                Capacity = Some 35
                Sources = Some 200
            })

[<Fact>]
let ``A large room, or a long patience, waits as an endless one does`` () =
    let endless = station 7.0 1.0 9

    for queue in [ { endless with Capacity = Some 600 }; { endless with PatienceRate = 1e-11 } ] do
        near 1e-7 (exp (Waiting.waitTailLn endless 10.0)) (Waiting.waitTailLn queue 10.0)
        near 1e-7 (exp (Waiting.responseTailLn endless 10.0)) (Waiting.responseTailLn queue 10.0)
        near 1e-7 (exp (Waiting.meanWaitLn endless)) (Waiting.meanWaitLn queue)

[<Theory>]
[<InlineData(0.7, 32, "fixed", 1.9306532e-10)>]
[<InlineData(0.5, 100, "lognormal", 1.2959596e-10)>]
[<InlineData(0.6, 100, "pareto", 7.6643671e-11)>]
let ``M/G/1/K matches the references`` (arrivalRate: float, capacity: int, name: string, expected: float) =
    let law =
        match name with
        | "fixed" -> ServiceLaw.Measured [| 1.0 |]
        | "lognormal" -> ServiceLaw.Lognormal(1.0, 1.0)
        | _ -> ServiceLaw.Pareto(1.0, 5.0)

    near 5e-8 expected (GeneralQueue.blockingLn arrivalRate law capacity)

[<Theory>]
[<InlineData(0.7, 400)>]
[<InlineData(1.0, 50)>]
[<InlineData(30.0, 5)>]
[<InlineData(0.001, 1)>]
let ``Each law that holds the exponential gives M/M/1/K`` (load: float, capacity: int) =
    for law in
        [
            ServiceLaw.Gamma(1.0, 1.0)
            ServiceLaw.Weibull(1.0, 1.0)
            ServiceLaw.Hyperexponential(1.0, 1.0)
        ] do
        near 1e-8 (Queue.blocking load 1.0 1 capacity) (GeneralQueue.blockingLn load law capacity)

[<Fact>]
let ``With much room, each law waits as Pollaczek and Khinchine say`` () =
    for law in
        [
            ServiceLaw.Gamma(1.0, 0.05)
            ServiceLaw.Gamma(1.0, 2.0)
            ServiceLaw.Weibull(1.0, 0.2)
            ServiceLaw.Weibull(1.0, 1.4)
            ServiceLaw.Lognormal(1.0, 0.5)
            ServiceLaw.Hyperexponential(1.0, 2.0)
            ServiceLaw.Pareto(1.0, 9.0)
            ServiceLaw.Uniform(0.5, 1.5)
            ServiceLaw.Measured [| 0.0; 0.5; 0.5; 3.0 |]
        ] do
        near 1e-7 (GeneralQueue.pollaczekKhinchine 0.5 law) (GeneralQueue.meanWaitLn 0.5 law 200)

[<Fact>]
let ``Two stations in series match their closed forms`` () =
    near 1e-10 (exp -30.0) (Waiting.responseTailLn (Jackson.station (series 2.0 3.0) 1) 15.0)
    near 1e-10 (exp -28.0) (Waiting.responseTailLn (Jackson.station (series 1.5 1.8) 1) 35.0)
    near 1e-10 (2.0 * exp -30.0 - exp -60.0) (Jackson.responseTailLn (series 2.0 3.0) 30.0)
    near 1e-12 1.5 (Jackson.meanResponseLn (series 2.0 3.0))

[<Fact>]
let ``Feedback raises the flow, and lets jobs overtake`` () =
    let network: JacksonStation[] =
        [|
            {
                ArrivalRate = 1.0
                ServiceRate = 5.0
                Servers = 1
                Next = [| 0.75 |]
            }
        |]

    Assert.Equal(4.0, (Jackson.flows network)[0], 12)
    Assert.False(Jackson.isOvertakeFree network)

[<Fact>]
let ``Three links match the references`` () =
    [|
        routed 1.5 1 [| 0 |] 0
        routed 1.0 1 [| 0; 1 |] 0
        routed 0.5 2 [| 1; 2 |] 0
        routed 1.0 1 [| 2 |] 0
    |]
    |> Links.classBlockingLn [| 20; 24; 20 |]
    |> Array.iter2 (near 5e-8) [| 3.0685911e-12; 6.1633434e-12; 1.1010836e-8; 2.1787214e-9 |]

// With equal sizes and service rates, the units in use are a birth-death chain.
[<Fact>]
let ``A reserve on one link matches its birth-death chain`` () =
    let law = BirthDeath.law [| 3.0; 3.0; 3.0; 1.0; 1.0 |] [| 1.0 .. 5.0 |]

    Links.classBlockingLn [| 5 |] [| routed 1.0 1 [| 0 |] 0; routed 2.0 1 [| 0 |] 2 |]
    |> Array.iter2 (near 1e-10) [| law[5]; Array.sum law[3..] |]
