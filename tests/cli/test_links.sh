#!/bin/bash
# Every link of the manual leads to a file, and to a heading there if it names one. The README lists
# every page, and every page that the source names exists.
. "$(dirname "$0")/lib.sh"

prose_of() { awk '/^```/ { inside = !inside; next } !inside' "$1"; }

# GitHub's rule: lower case, no punctuation, a hyphen for a space, and a number on a repeat.
anchors_of() {
    prose_of "$1" | sed -nE 's/\]\([^)]*\)//g; s/^#+ +//p' | tr '[:upper:]' '[:lower:]' |
        tr -cd 'a-z0-9_ \n-' | tr ' ' - | awk '{ print $0 (seen[$0]++ ? "-" (seen[$0] - 1) : "") }'
}

# What looks like a link between backticks is code.
links_of() {
    prose_of "$1" | sed -E 's/\x60[^\x60]*\x60//g' | grep -oE '\]\([^)]*\)' |
        sed -E 's/^\]\(|\)$//g' | grep -vE '^https?://'
}

broken_links_of() {
    local link path file
    links_of "$1" | while IFS= read -r link; do
        path=${link%%#*} file=$1
        [[ -z $path ]] || file=$(dirname "$1")/$path
        [[ -n $link && -e $file ]] || { echo "($link)" && continue; }
        [[ $link != *#* ]] || anchors_of "$file" | grep -qxF -- "${link#*#}" || echo "($link)"
    done
}

cat >trial.md <<'END'
# The `info` command, and [more](trial.md)
## Twice
## Twice
```sh
# no heading [here](nowhere.md)
```
[a](#the-info-command-and-more), [b](trial.md#twice-1), `c[0](x)`, [d](https://example.org),
[e](#no-heading), [f](trial.md#twice-2), ![g](lost.png), [h]()
END
check "the check finds what is broken, and nothing else" same "$(broken_links_of trial.md | xargs)" \
    "(#no-heading) (trial.md#twice-2) (lost.png) ()"

for page in "$ROOT"/README.md "$ROOT"/docs/*.md; do
    check "the links of ${page##*/} resolve" test -z "$(broken_links_of "$page" | xargs)"
done

unlisted=$(cd "$ROOT" && printf '%s\n' docs/*.md |
    grep -vxFf <(links_of <(sed -n '/^## Manual/,/^## Citing/p' README.md)) | xargs)
check "the README's table lists every page" test -z "$unlisted"

lost=$(cd "$ROOT" && grep -rIohE 'docs/[a-z-]+\.md' Makefile configs examples include jobs mk python src |
    sort -u | while read -r page; do [[ -e $page ]] || echo "$page"; done | xargs)
check "every page that the source names exists" test -z "$lost"
