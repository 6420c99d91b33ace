#!/usr/bin/env bash
# Holds the built tool to published values for models of the PRISM benchmark suite, which the project does not contain.
# FVRL_PRISM_BENCHMARKS names the suite's folder of CTMCs. Without the folder, there is nothing to check.
set -euo pipefail
cd "$(dirname "$0")/../.."
suite=${FVRL_PRISM_BENCHMARKS:-../shared/prism-benchmarks}
if [ ! -d "$suite" ]; then
  echo "PRISM benchmarks: skipped, since there is no $suite"
  exit 0
fi

failures=0
fvrl() { dotnet artifacts/bin/Fvrl.Cli/release/Fvrl.Cli.dll "$@" --json; }
# A field at the top of the indented JSON on standard input.
field() { sed -n "s/^  \"$1\": \"\{0,1\}\([^\",]*\).*/\1/p"; }
report() {
  if [ "$1" = 0 ]; then echo "ok    $2"; else echo "FAIL  $2"; failures=$((failures + 1)); fi
}

# The status is ok, and the value is within 4.5 standard errors, which a sound run fails once in 10,000. Those must be
# under 1/21 of the truth, so that no value passes both as it is and 10% off.
estimates() {
  local truth=$1 model=$2 result value error bad=0
  shift 2
  result=$(fvrl estimate "$suite/$model" "$@" --precision 2% --max-time 900) || bad=1
  value=$(field estimate <<<"$result") error=$(field std_error <<<"$result")
  awk -v v="$value" -v e="$error" -v t="$truth" \
    'BEGIN { limit = 4.5 * e; exit !(e > 0 && (v - t) ^ 2 <= limit ^ 2 && limit < t / 21) }' || bad=1
  report $bad "estimate $model $*: $value +/- $error, expected $truth"
}

# The published values are good to about seven digits.
solves() {
  local truth=$1 model=$2 value bad=0
  shift 2
  value=$(fvrl exact "$suite/$model" "$@" | field exact) || bad=1
  awk -v v="$value" -v t="$truth" 'BEGIN { exit !((v / t - 1) ^ 2 <= 1e-12) }' || bad=1
  report $bad "exact $model $*: $value, expected $truth"
}

both() { estimates "$@"; solves "$@"; }

# The model loads and runs. Its status may be anything, since the budget is small.
simulates() {
  local model=$1 result code=0 events
  shift
  result=$(fvrl estimate "$suite/$model" "$@" --max-events 3e6 --max-time 900 2>/dev/null) || code=$?
  events=$(field events <<<"$result")
  [[ $code = [03] && ${events:-0} -gt 0 ]] && code=0 || code=1
  report $code "simulate $model $*: ${events:-no} events"
}

# From the Quantitative Verification Benchmark Set (CC BY 4.0), except cluster with N=16, which is from PRISM 4.10.
both 3.84664376e-5 cluster/cluster.sm --const N=2 --property 'S=? [ !"premium" ]'
estimates 0.997937891 cluster/cluster.sm --const N=128 --properties "$suite/cluster/premium_steady.csl"
both 2.11264822e-6 cluster/cluster.sm --const N=16 --property 'S=? [ !"minimum" ]'
both 15.7985929 tandem/tandem.sm --const c=15 --property 'R{"customers"}=? [ S ]'
both 0.130802037 polling/poll3.sm --property 'S=? [ s1=1 & !(s=1 & a=1) ]'
estimates 0.307124759 kanban/kanban.sm --const t=5 --property 'R{"throughput"}=? [ S ]'
both 13.8531283 fms/fms.sm --const n=1 --property 'R{"productivity"}=? [ S ]'

simulates embedded/embedded.sm --const MAX_COUNT=2 --property 'S=? [ "down" ]'
simulates erlangen/erlangen.prism --const size1=40,size2=10 --properties "$suite/erlangen/avail_ss.props"
simulates mapk_cascade/mapk_cascade.sm --const N=4 --property 'R{"activated"}=? [ S ]'
simulates polling/poll7.sm --properties "$suite/polling/s1.csl"
simulates polling/poll20.sm --properties "$suite/polling/s1.csl"

[ "$failures" = 0 ]
