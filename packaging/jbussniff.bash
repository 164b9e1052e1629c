# bash completion for jbussniff
# shellcheck shell=bash

_jbussniff() {
    local word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]} choices=
    # Bash splits ADDRESS=DEVICE at the sign.
    if [[ $word == = || $option == = ]]; then
        option=--describe
        word=${word#=}
    fi
    case $option in
    -i | --interface) choices=$(compgen -G '/dev/tty[UA][SC][BM]*' && compgen -G '/dev/serial/by-id/*') ;;
    -b | --baud) choices='auto 300 600 1200 2400 4800 9600 19200 38400 57600 115200' ;;
    --line) choices='auto 8N1 8E1 8O1 8M1 8N2 7E1 7O1' ;;
    -p | --protocol) choices='auto jbus open ascii unitelway reflexe' ;;
    -T) choices='text json csv' ;;
    --framing) choices='auto silence' ;;
    --numbering) choices='wire 1 4xxxx' ;;
    --colour | --color) choices='auto always never' ;;
    --describe) choices=$("$1" --list-devices | cut -d ' ' -f 1) ;;
    *) [[ $word != -* ]] || choices=$("$1" --help | grep -oE -- '(^| )--?[a-zA-Z][a-z-]*' | sort -u) ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _jbussniff jbussniff
