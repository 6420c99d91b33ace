/// What a path earns until it is decided: x with Q x + source = 0. It is found by the elimination that gives the
/// stationary law, so nothing is subtracted and nothing underflows.
module internal Fvrl.Analytic.Absorption

open System
open System.Threading
open Fvrl.Analytic.Dissection
open Fvrl.Analytic.Elimination

// A few seconds of multiplications.
[<Literal>]
let private ModerateWork = 3e9

// So many starts can each have an iteration of their own.
[<Literal>]
let private FewOrigins = 8

let private eliminate (cancellation: CancellationToken) (plan: Plan) (into: Rows) (chain: Transient) : float[] =
    let leaving, values = Numbers chain.States.Length, Numbers chain.States.Length
    chain.Leaving |> Array.iteri (fun state rate -> leaving.Set(state, rate, 0.0))
    chain.SourceLn |> Array.iteri (fun state ln -> values.SetLn(state, ln))

    // Removing a state passes what it earns to those that lead to it. Its own row is kept, as chances.
    let pass (front: Front) (matrix: Numbers) =
        let size = front.States.Length
        let width, chances = padded size, Numbers(front.Pivots * size)

        for k in 0 .. front.Pivots - 1 do
            let state, sum = front.States[k], k * width + k
            values.SetRatio(state, values, state, matrix, sum)

            for other in k + 1 .. size - 1 do
                values.AddProduct(front.States[other], matrix, other * width + k, values, state)
                chances.SetRatio(k * size + other, matrix, k * width + other, matrix, sum)

        chances

    let rows = factorise cancellation plan (chain.Inner, into) leaving pass

    for front, chances in Array.zip plan.Fronts rows |> Array.rev do
        for k in front.Pivots - 1 .. -1 .. 0 do
            let state, size = front.States[k], front.States.Length

            for other in k + 1 .. size - 1 do
                values.AddProduct(state, chances, k * size + other, values, front.States[other])

            values.Set(state, values.Mantissa[state], values.Exponent[state])

    Array.init chain.States.Length values.Ln

// By the renewal identity, on the chain that waits one unit of time after each decision and then starts again.
let private restarted (paths: Paths) (chain: Transient) (start: int) : float =
    let waiting = chain.States.Length

    let rows =
        Rows.build (waiting + 1) (fun state add ->
            if state = waiting then
                add start 1.0
            else
                Rows.iter chain.Inner state add
                add waiting chain.Leaving[state])

    let law =
        {
            Starts = ReadOnlyMemory rows.First
            Targets = ReadOnlyMemory rows.Other
            Rates = ReadOnlyMemory rows.Rate
        }
        |> MarkovChain.longRunWithin paths.Cancellation paths.MostWork start

    let top = Array.max chain.SourceLn

    let earned =
        MarkovChain.mean (Array.append (chain.SourceLn |> Array.map (fun ln -> exp (ln - top))) [| 0.0 |]) law

    let decided =
        MarkovChain.mean (Array.init (waiting + 1) (fun state -> if state = waiting then 1.0 else 0.0)) law

    if not (earned.IsConverged && decided.IsConverged) then
        raise (TooMuchWorkException "The chain is too large to eliminate, and an iteration has not converged.")

    top + earned.Ln - decided.Ln

/// The natural logarithm of the value, in the wanted states at least. Every state must lead out of the chain.
let solveLn (paths: Paths) (chain: Transient) : float[] =
    let into, hasFew = Rows.transpose chain.Inner, chain.Wanted.Length <= FewOrigins

    match
        (if chain.States.Length = 0 then
             None
         else
             plan chain.Inner into)
    with
    | Some plan when plan.Work <= paths.MostWork && (plan.Work <= ModerateWork || not hasFew) ->
        eliminate paths.Cancellation plan into chain
    | _ when hasFew ->
        let values = Array.create chain.States.Length -infinity

        chain.Wanted
        |> Array.iter (fun start -> values[start] <- restarted paths chain start)

        values
    | _ -> raise (TooMuchWorkException "The chain is too large to eliminate, which so many start states need.")
