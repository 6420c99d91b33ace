/// What the paths of a finite chain come to: the chance of a goal, and the time and reward on the way. Every answer is
/// a natural logarithm, one for each of the origins, and keeps its relative accuracy however tiny it is and however
/// stiff the rates. Arrays of conditions and rewards have an entry for each state, and no reward is negative. A solve
/// that would take more than the paths allow raises TooMuchWorkException.
module Fvrl.Analytic.Reaching

let private rowsOf (paths: Paths) (lengths: int list) : Rows =
    let rows = Rows.ofChain paths.Chain

    if paths.Origins |> Array.exists (fun state -> state < 0 || state >= rows.Count) then
        invalidArg (nameof paths) "Each origin must be one of the states."

    if List.exists ((<>) rows.Count) lengths then
        invalidArg (nameof paths) "Conditions and rewards must have one entry for each state."

    rows

let private checkTime (paths: Paths) (time: float) : unit =
    if not (time >= 0.0 && time < infinity) || paths.IsDiscrete && time <> floor time then
        invalidArg (nameof time) "A time must be finite and at least 0, and whole in discrete time."

let private logs (rewards: float[]) : float[] =
    if rewards |> Array.exists (fun reward -> not (reward >= 0.0 && reward < infinity)) then
        invalidArg (nameof rewards) "A reward must be finite, and at least 0."

    Array.map log rewards

let private atOrigins (paths: Paths) (values: float[]) : float[] =
    paths.Origins |> Array.map (Array.get values)

let private nothing (rows: Rows) : float[] = Array.create rows.Count -infinity

let private everywhere (rows: Rows) : bool[] = Array.create rows.Count true

// Every state's value when a path is followed through the open states for a time, which may be infinite.
let private follow (paths: Paths) (rows: Rows) (isOpen: bool[]) (valueLn: float[], rateLn: float[]) (time: float) =
    let chain = Transient.make paths rows isOpen valueLn rateLn

    if time = infinity then
        Absorption.solveLn paths chain
    else
        Evolution.solveLn paths chain time
    |> Transient.fill chain valueLn

// The chance of reaching the goal in time, or else of missing it. Each is a sum of its own.
let private until (isMiss: bool) (paths: Paths) (allowed: bool[], goal: bool[]) (from: float, upTo: float) : float[] =
    let rows = rowsOf paths [ allowed.Length; goal.Length ]
    checkTime paths from

    if upTo <> infinity then
        checkTime paths upTo

    if upTo < from then
        invalidArg (nameof upTo) "The interval of time cannot end before it begins."

    // A path that can no longer reach the goal has missed it already.
    let undecided =
        Array.map2 (fun isAllowed isGoal -> isAllowed && not isGoal) allowed goal

    let isOpen = Array.map2 (&&) undecided (Transient.leadingTo rows undecided goal)

    let values =
        Array.init rows.Count (fun state -> Ln.ofFlag (goal[state] <> isMiss && not (isOpen[state] && upTo = infinity)))

    let late (origins: int[]) =
        follow { paths with Origins = origins } rows isOpen (values, nothing rows) (upTo - from)

    // Until the interval begins, a path must keep to the allowed states. In discrete time the last step is free.
    let early (later: float[]) (time: float) =
        let values =
            Array.map2 (fun isAllowed value -> if isAllowed then value else Ln.ofFlag isMiss) allowed later

        follow paths rows allowed (values, nothing rows) time

    let reached () =
        late (Transient.indices (Transient.spread rows allowed paths.Origins))

    if from = 0.0 then
        late paths.Origins
    elif paths.IsDiscrete then
        let all = Transient.indices (Transient.spread rows allowed paths.Origins)
        early (follow { paths with Origins = all } rows allowed (reached (), nothing rows) 1.0) (from - 1.0)
    else
        early (reached ()) from
    |> atOrigins paths
    |> Array.map (min 0.0)

/// The chance of being in the goal at some time in an interval, and in the allowed states at all times before. The
/// interval may end at infinity.
let chanceBetweenLn (paths: Paths) (allowed: bool[]) (goal: bool[]) (from: float) (upTo: float) : float[] =
    until false paths (allowed, goal) (from, upTo)

/// One minus that chance, with digits of its own.
let missBetweenLn (paths: Paths) (allowed: bool[]) (goal: bool[]) (from: float) (upTo: float) : float[] =
    until true paths (allowed, goal) (from, upTo)

/// The chance of reaching the goal by a deadline.
let chanceWithinLn (paths: Paths) (goal: bool[]) (deadline: float) : float[] =
    chanceBetweenLn paths (Array.create goal.Length true) goal 0.0 deadline

/// The chance of reaching the goal before a stop. A state that is both counts as the goal.
let chanceBeforeLn (paths: Paths) (goal: bool[]) (stop: bool[]) : float[] =
    chanceBetweenLn paths (Array.map not stop) goal 0.0 infinity

/// The mean reward until the goal, given each state's rate. It is infinite if a path may never get there.
let rewardUntilLn (paths: Paths) (goal: bool[]) (rewards: float[]) : float[] =
    let rows, outside = rowsOf paths [ goal.Length; rewards.Length ], Array.map not goal
    let hopeless = Transient.leadingTo rows outside goal |> Array.map not
    let endless = Transient.leadingTo rows outside hopeless

    let isOpen =
        Array.map2 (fun isOutside isEndless -> isOutside && not isEndless) outside endless

    follow paths rows isOpen (nothing rows, logs rewards) infinity
    |> Array.map2 (fun isEndless value -> if isEndless then infinity else value) endless
    |> atOrigins paths

/// The mean time until the goal.
let meanTimeLn (paths: Paths) (goal: bool[]) : float[] =
    rewardUntilLn paths goal (Array.create goal.Length 1.0)

/// The mean reward up to a time, given each state's rate.
let rewardUpToLn (paths: Paths) (rewards: float[]) (time: float) : float[] =
    let rows = rowsOf paths [ rewards.Length ]
    checkTime paths time

    follow paths rows (everywhere rows) (nothing rows, logs rewards) time
    |> atOrigins paths

/// The mean of the reward of the state that a path is in at a time.
let rewardAtLn (paths: Paths) (rewards: float[]) (time: float) : float[] =
    let rows = rowsOf paths [ rewards.Length ]
    checkTime paths time

    follow paths rows (everywhere rows) (logs rewards, nothing rows) time
    |> atOrigins paths

/// The long-run average of the rewards: each closed class's own, times the chance of ending in it.
let longRunLn (paths: Paths) (rewards: float[]) : float[] =
    let rows, values =
        rowsOf paths [ rewards.Length ], logs rewards |> Array.map (fun _ -> -infinity)

    let isOpen, place = everywhere rows, Array.create (rows.Count + 1) -1

    // One more state leads to all the origins, so that one search finds their classes.
    let classes =
        Rows.build (rows.Count + 1) (fun state add ->
            if state < rows.Count then
                Rows.iter rows state add
            else
                paths.Origins |> Array.iter (fun origin -> add origin 1.0))
        |> Rows.components rows.Count

    for number, states in Array.indexed classes[.. classes.Length - 2] do
        states |> Array.iter (fun state -> place[state] <- number)

        if Array.forall (Rows.staysInClass rows place) states then
            let meanLn =
                if states.Length = 1 then
                    log rewards[states[0]]
                else
                    match
                        MarkovChain.longRunWithin paths.Cancellation paths.MostWork states[0] paths.Chain
                        |> MarkovChain.mean rewards
                    with
                    | mean when mean.IsConverged -> mean.Ln
                    | _ ->
                        raise (
                            TooMuchWorkException
                                "A closed class is too large to eliminate, and an iteration has not converged."
                        )

            for state in states do
                values[state] <- meanLn
                isOpen[state] <- false

    follow paths rows isOpen (values, nothing rows) infinity |> atOrigins paths
