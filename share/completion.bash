# shellcheck shell=bash
# Completion of the command convecta, for bash, and for zsh after bashcompinit.

# Adds the lines of the input that start with the word. They are quoted, and never expanded.
_convecta_offer() {
  local line
  while IFS= read -r line; do
    if [[ -n $line && $line == "$1"* ]]; then
      printf -v line %q "$line"
      COMPREPLY+=("$line")
    fi
  done
}

_convecta() {
  local program=${COMP_WORDS[0]} word=${COMP_WORDS[COMP_CWORD]//\\/} before=${COMP_WORDS[COMP_CWORD - 1]} item
  COMPREPLY=()
  if [[ $before == --describe ]]; then
    _convecta_offer "$word" < <("$program" --list | sed -En 's/^  ([^ ]+( [^ ]+)*)  .*/\1/p' | sort -u)
  elif [[ $before == --set || $before == --vary ]]; then
    for item in "${COMP_WORDS[@]}"; do
      [[ $item == *.prm && -f $item ]] && _convecta_offer "$word" < <(
        sed -En '/^ *subsection +Constants/,/^ *end/s/^ *set +([[:alnum:]_]+) *=.*/\1=/p' -- "$item")
    done
    compopt -o nospace 2>/dev/null
  elif [[ $word == -* ]]; then
    _convecta_offer "$word" < <("$program" --help | grep -oE -- '--[a-z-]+' | sort -u)
  elif [[ $before == examples ]]; then
    _convecta_offer "$word" < <("$program" examples | sed -En 's/^  ([^ ]+) .*/\1/p')
  elif [[ $before == new-plugin ]]; then
    _convecta_offer "$word" < <(printf '%s\n' material polymer physics boundary postprocessor preconditioner plasticity)
  elif ((COMP_CWORD == 1)); then
    _convecta_offer "$word" < <(printf '%s\n' examples fit mesh new-plugin rheometer study sweep view)
    _convecta_offer "$word" < <(compgen -f -X '!*.prm' -- "$word")
  fi
  return 0
}

complete -o default -F _convecta convecta
