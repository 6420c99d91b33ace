namespace Fvrl.Analytic

open System
open System.Threading

/// A finite chain, and the states whose paths are asked about.
[<NoComparison>]
type Paths =
    {
        /// In discrete time its rates are probabilities, and what a state's fall short of 1 is a self-loop.
        Chain: SparseChain
        /// Whether time passes in whole steps.
        IsDiscrete: bool
        /// Every answer has one entry for each of these states.
        Origins: int[]
        /// About the most multiplications that one solve may take.
        MostWork: float
        /// Stops a solve.
        Cancellation: CancellationToken
    }

/// An exact answer would take more work than was allowed.
[<Sealed>]
type TooMuchWorkException(message: string) =
    inherit Exception(message)

/// Makes Paths.
module Paths =
    /// The paths from one state, in continuous time, with about a minute for each solve.
    let from (start: int) (chain: SparseChain) : Paths =
        {
            Chain = chain
            IsDiscrete = false
            Origins = [| start |]
            MostWork = MarkovChain.MostWork
            Cancellation = CancellationToken.None
        }

    /// The chain on so many states that has these transitions.
    let chainOf (states: int) (hops: Hop[]) : SparseChain =
        let sizes = Array.zeroCreate states
        hops |> Array.iter (fun hop -> sizes[hop.Source] <- sizes[hop.Source] + 1)
        let sorted = hops |> Seq.sortBy _.Source |> Seq.toArray

        {
            Starts = ReadOnlyMemory(Array.scan (+) 0 sizes)
            Targets = ReadOnlyMemory(sorted |> Array.map _.Target)
            Rates = ReadOnlyMemory(sorted |> Array.map _.HopRate)
        }
