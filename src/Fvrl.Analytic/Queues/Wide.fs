namespace Fvrl.Analytic

/// A number that is not negative, held as Mantissa × 2^(256 Exponent). Its range is as good as endless, and it keeps
/// all of a double's digits, which a logarithm in the millions would not.
[<Struct; NoComparison>]
type internal Wide = { Mantissa: float; Exponent: int }

module internal Wide =
    [<Literal>]
    let private Up = 1.157920892373162e77

    [<Literal>]
    let private Down = 8.636168555094445e-78

    /// Zero's exponent is below every other, so that a sum needs no test for it.
    let zero =
        {
            Mantissa = 0.0
            Exponent = -1_000_000_000
        }

    // Brings a finite mantissa into [1, 2^256).
    [<TailCall>]
    let rec private normalise (mantissa: float) (exponent: int) : Wide =
        if mantissa >= Up then
            normalise (mantissa * Down) (exponent + 1)
        elif mantissa >= 1.0 then
            {
                Mantissa = mantissa
                Exponent = exponent
            }
        elif mantissa > 0.0 then
            normalise (mantissa * Up) (exponent - 1)
        else
            zero

    let ofFloat (value: float) : Wide = normalise value 0

    let one = ofFloat 1.0

    let multiply (a: Wide) (b: Wide) : Wide =
        normalise (a.Mantissa * b.Mantissa) (a.Exponent + b.Exponent)

    let divide (a: Wide) (b: Wide) : Wide =
        normalise (a.Mantissa / b.Mantissa) (a.Exponent - b.Exponent)

    let add (a: Wide) (b: Wide) : Wide =
        match a.Exponent - b.Exponent with
        | 0 -> normalise (a.Mantissa + b.Mantissa) a.Exponent
        | 1 -> normalise (a.Mantissa + b.Mantissa * Down) a.Exponent
        | -1 -> normalise (a.Mantissa * Down + b.Mantissa) b.Exponent
        | gap -> if gap > 0 then a else b

    let ratio (above: float) (below: float) : Wide = divide (ofFloat above) (ofFloat below)

    let sum (terms: Wide[]) : Wide = Array.fold add zero terms

    /// The sum of a[n] × b[origin - n × stride] for n from first to last. It normalises only once, and so is quick.
    let sumOfProducts (a: Wide[]) (b: Wide[]) (origin: int) (stride: int) (first: int) (last: int) : Wide =
        // A product's mantissa is below 2^512, so one that is three exponents behind is negligible.
        let inline lowered (mantissa: float) (gap: int64) =
            if gap = 0L then mantissa
            elif gap = 1L then mantissa * Down
            elif gap = 2L then mantissa * Down * Down
            else 0.0

        let mutable total = 0.0
        let mutable top = 2 * zero.Exponent

        for n in first..last do
            let other = b[origin - n * stride]
            let product = a[n].Mantissa * other.Mantissa
            let exponent = a[n].Exponent + other.Exponent

            if exponent > top then
                total <- product + lowered total (int64 exponent - int64 top)
                top <- exponent
            else
                total <- total + lowered product (int64 top - int64 exponent)

        normalise total top

    let exceeds (a: Wide) (b: Wide) : bool =
        a.Exponent > b.Exponent || (a.Exponent = b.Exponent && a.Mantissa > b.Mantissa)

    /// The number with a given natural logarithm. One below -1e9 is as good as zero.
    let ofLn (ln: float) : Wide =
        if ln < -1e9 then
            zero
        else
            let exponent = truncate (ln / log Up)
            normalise (exp (ln - exponent * log Up)) (int exponent)

    let ln (a: Wide) : float =
        if a.Exponent < 0 then
            log (a.Mantissa * Down) + float (a.Exponent + 1) * log Up
        else
            log a.Mantissa + float a.Exponent * log Up

module internal Rate =
    let check (name: string) (rate: float) : unit =
        if not (rate > 0.0 && rate < infinity) then
            invalidArg name "A rate must be positive and finite."
