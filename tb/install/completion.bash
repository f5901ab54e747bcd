# Bash completion for macirq. It asks the program, so it knows whatever that does.

_macirq_builtins() { "$1" list "$2" 2>/dev/null | sed -n 's/^  \([a-z][a-z0-9_.]*\) .*/\1/p'; }

_macirq() {
  local program=$1 word=$2 before=$3 command=${COMP_WORDS[1]} choices=
  if ((COMP_CWORD == 1)); then
    choices="--help --version $("$program" --help | sed -n 's/^  \([a-z][a-z]*\)  .*/\1/p')"
  elif [[ $word == -* ]]; then
    choices=$("$program" "$command" --help 2>/dev/null | sed -n 's/^  \(-h,\)\?\(--[a-z-]*\).*/\2/p')
  else
    case $before in
      list) choices="machines scenarios checks" ;;
      --machine) choices=$(_macirq_builtins "$program" machines) ;;
      --block) choices="encoder via rbv card" ;;
      --only | --skip) choices=$(_macirq_builtins "$program" checks) ;;
      run | worst | cursor | show | sweep | validate) choices=$(_macirq_builtins "$program" scenarios) ;;
      --largest) choices=$("$program" show --json - | sed -n '/"config"/,/}/s/^    "\([^"]*\)".*/\1/p') ;;
      --set | --vary)
        choices=$("$program" show --json - | sed -n '/"config"/,/}/s/^    "\([^"]*\)".*/\1=/p')
        compopt -o nospace 2>/dev/null
        ;;
    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _macirq macirq
