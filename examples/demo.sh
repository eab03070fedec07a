#!/bin/sh
# The main job on the example corpus. Usage: sh examples/demo.sh DIRECTORY
set -eu
examples=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1"
cd "$1"
cp -R "$examples"/*.tsv "$examples"/systems/*.txt .

run() {
    printf '\n$ %s\n' "$1"
    eval "$1"
}

run 'rerank correct "She have a apple."'
run 'rerank convert test.tsv --to m2 > test.m2'
run 'rerank convert test.m2 --to source | tee source.txt'
run 'rerank train system train.tsv --dev dev.tsv -o model'
run 'head -n 1 source.txt | rerank nbest -m model --k 3'
run 'rerank nbest -m model --k 10 < source.txt | rerank select-edits -m model | tee selected.txt'
run 'rerank nbest -m model --k 10 < source.txt | rerank rank -m model > ranked.txt'
run 'rerank combine a.txt b.txt c.txt --source source.txt | tee combined.txt'
run 'rerank score selected.txt ranked.txt a.txt b.txt c.txt combined.txt --gold test.m2'
run 'rerank nbest -m model < source.txt > lists.jsonl'
run 'rerank report a.txt b.txt c.txt combined.txt lists.jsonl -m model --gold test.m2 -o report.html'
