#!/usr/bin/env bash
# Follows the tutorial in the current folder, with the commands of the page itself. It needs nothing
# that the tutorial does not, so it also runs in the clean root.
#
#   tests/clean-root/tutorial.sh PAGE
#
# Each `sh` block but the one that installs must succeed. The lines of a `text` block must start
# lines of what the block before it prints, in order. There, `...` stands for anything.
set -euo pipefail
export no_proxy=127.0.0.1
trap 'jobs -p | xargs -r kill' EXIT

blocks=() shown=() fence=''
while IFS= read -r line; do
  case $fence$line in
    '```sh') fence='sh' && blocks+=('') && shown+=('') ;;
    '```text') fence=text ;;
    "$fence"'```') fence='' ;;
    *)
      [[ $fence != sh ]] || blocks[-1]+=$line$'\n'
      [[ $fence != text || $line == ... ]] || shown[-1]+=$line$'\n'
      ;;
  esac
done <"$1"

# Takes the lines that the page shows, and a file of output.
is_shown() {
  local wanted line
  while IFS= read -r wanted; do
    while IFS= read -r -u 3 line || [[ $line ]] || return 1; do
      # shellcheck disable=SC2053 # It is a pattern.
      [[ $line != ${wanted//.../*}* ]] || break
    done
  done < <(printf %s "$1") 3<"$2"
}

# A block with output only looks at the channel, so on a busy machine it may look again.
look() {
  for _ in {1..6}; do
    if bash -eo pipefail -c "$1" >output.txt && is_shown "$2" output.txt; then return; fi
  done
  printf 'FAILED: the page shows\n%sbut the output is\n' "$2" >&2
  cat output.txt >&2
  return 1
}

for step in "${!blocks[@]}"; do
  [[ ${blocks[step]} != *'apt install'* ]] || continue
  printf '$ %s' "${blocks[step]}"
  if [[ ${shown[step]} ]]; then
    look "${blocks[step]}" "${shown[step]}"
    cat output.txt
  else
    eval "${blocks[step]}"
  fi
done
[[ -s viewer.png && -s report.html ]]
