module Fvrl.Analytic.Tests.ReachingTests

open global.FsCheck.Xunit
open Fvrl.Analytic
open global.Xunit

let private near (tolerance: float) (expected: float) (actualLn: float[]) =
    Assert.InRange(actualLn[0] - log expected, -tolerance, tolerance)

let private pathsOf (states: int) (hops: (int * int * float) list) : Paths =
    hops
    |> List.map (fun (source, target, rate) ->
        {
            Source = source
            Target = target
            HopRate = rate
        })
    |> List.toArray
    |> Paths.chainOf states
    |> Paths.from 0

let private last (states: int) : bool[] = Array.init states ((=) (states - 1))

[<Fact>]
let ``the handbook's queue has the reference values`` () =
    let paths, lost = FirstLoss.ofQueue 1.0 2.0 1 49
    let chance = exp (Reaching.chanceWithinLn paths lost 15.0).[0]
    let meanTime = exp (Reaching.meanTimeLn paths lost).[0]
    near 1e-6 9.045576e-22 [| log chance |]
    near 1e-9 2.251799814e15 [| log meanTime |]
    near 1e-6 6.838974e-14 (Reaching.chanceWithinLn paths lost 200.0)
    near 2e-6 4.43991e-4 (Reaching.chanceWithinLn paths lost 1e12)

// The gambler's ruin: 1 / (2^n - 1), which is far beyond a double's range.
[<Fact>]
let ``a race keeps its digits`` () =
    let paths, lost = FirstLoss.ofQueue 1.0 2.0 1 1999

    let chance =
        Reaching.chanceBeforeLn { paths with Origins = [| 1 |] } lost (Array.init 2001 ((=) 0))

    Assert.Equal(-2000.0 * log 2.0, chance[0], 1e-9)

// Each of n parts fails by itself, so all have with chance (1 - exp -t)^n.
[<Theory>]
[<InlineData(30, 1e-3)>]
[<InlineData(200, 1e-3)>]
let ``parts with no repair fail as the closed form says`` (parts: int) (time: float) =
    let paths =
        pathsOf (parts + 1) [ for down in 0 .. parts - 1 -> down, down + 1, float (parts - down) ]

    let chance = Reaching.chanceWithinLn paths (last (parts + 1)) time
    Assert.Equal(float parts * log (1.0 - exp -time), chance[0], 1e-8)

// Two slow stages, each with a fast swap inside it: an Erlang time, in a chain that never settles.
[<Fact>]
let ``stiff rates keep their digits over 1e18 ticks`` () =
    let stage first =
        [
            first, first + 1, 1e6
            first + 1, first, 1e6
            first, min 4 (first + 2), 1e-12
            first + 1, min 4 (first + 3), 1e-12
        ]

    near 1e-9 (1.0 - 2.0 / exp 1.0) (Reaching.chanceWithinLn (pathsOf 5 (stage 0 @ stage 2)) (last 5) 1e12)

[<Fact>]
let ``a goal that may be missed has an infinite mean`` () =
    let paths = pathsOf 3 [ 0, 1, 1e-30; 0, 2, 1.0 ]
    Assert.Equal(infinity, (Reaching.meanTimeLn paths (last 3))[0])
    near 1e-12 1e-30 (Reaching.missBetweenLn paths [| true; true; true |] (last 3) 0.0 infinity)
    Assert.Equal(-infinity, (Reaching.chanceWithinLn { paths with Origins = [| 1 |] } (last 3) 5.0)[0])

// Plain powers of a random matrix, with no care for rounding, are good to 1e-9 on chances of this size.
[<Property(MaxTest = 50)>]
let ``a chain in steps agrees with its matrix's powers`` (seed: int) (first: byte) (length: byte) =
    let random, from, count = System.Random seed, int first % 4, 5
    let upTo = from + int length % 4

    let rows =
        Array.init count (fun _ -> Array.init count (fun _ -> 0.05 + random.NextDouble()))

    let matrix =
        rows
        |> Array.map (fun row -> row |> Array.map (fun weight -> weight / Array.sum row))

    let allowed, goal =
        Array.init count ((<>) 2), Array.init count (fun state -> state = 2 && seed % 2 = 0 || state = 4)

    let earlier (step: int) (values: float[]) =
        Array.init count (fun state ->
            if goal[state] && step >= from then
                1.0
            elif allowed[state] && step < upTo then
                Array.map2 (*) matrix[state] values |> Array.sum
            else
                0.0)

    let expected = Array.foldBack earlier [| 0..upTo |] (Array.zeroCreate count)

    let paths =
        { pathsOf
              count
              [
                  for i in 0 .. count - 1 do
                      for j in 0 .. count - 1 -> i, j, matrix.[i].[j]
              ] with
            IsDiscrete = true
            Origins = [| 0 .. count - 1 |]
        }

    let agrees (solve: float -> float -> float[]) (side: float -> float) =
        Array.forall2 (fun value ln -> abs (side value - exp ln) < 1e-9) expected (solve (float from) (float upTo))

    agrees (Reaching.chanceBetweenLn paths allowed goal) id
    && agrees (Reaching.missBetweenLn paths allowed goal) ((-) 1.0)
