# shellcheck shell=sh
# Source this file, from any directory:   . /path/to/activate.sh
# It puts this bundle's core on PATH and makes "init" take providers from this bundle, in place
# of any earlier one for the same tool. Set BUNDLE_CORE to a version to choose another core than
# the newest.

_bundle_find_script() {
  if [ -n "${BASH_VERSION-}" ]; then
    eval '_bundle_script=${BASH_SOURCE[0]}'
  elif [ -n "${ZSH_VERSION-}" ]; then
    eval '_bundle_script=${(%):-%x}'
  elif (eval ': "${.sh.file}"') 2>/dev/null; then
    eval '_bundle_script=${.sh.file}'
  elif [ -r /proc/self/stat ]; then
    # A plain POSIX shell does not say which file it is reading, but it holds that file open.
    read -r _bundle_pid _bundle_link </proc/self/stat
    for _bundle_link in "/proc/$_bundle_pid/fd/"*; do
      _bundle_link=$(readlink "$_bundle_link") || continue
      case $_bundle_link in */activate.sh) _bundle_script=$_bundle_link ;; esac
    done
  fi
}

# Prints "VERSION DIRECTORY" for each core of platform $1, or of any if $1 is empty.
_bundle_list_cores() {
  LC_ALL=C awk -F '"' -v platform="$1" '
    /^  "/ { section = $2 }
    section != "packages" { next }
    /^      "/ { field[$2] = $4 }
    /^    [}]/ && field["kind"] == "core" && (platform == "" || field["platform"] == platform) {
      print field["version"], field["directory"]
    }' <"$_bundle_root/bundle.json"
}

_bundle_choose_core() {
  _bundle_cores=$(_bundle_list_cores "$1") || return 1
  _bundle_known=
  while IFS=' ' read -r _bundle_version _bundle_place; do
    _bundle_core=$_bundle_root${_bundle_place:+/$_bundle_place}
    if [ -n "$_bundle_version" ] && [ -d "$_bundle_core" ]; then
      [ "$_bundle_version" != "${BUNDLE_CORE#v}" ] || return 0
      _bundle_known=${_bundle_known:+$_bundle_known, }$_bundle_version
    fi
  done <<EOF
$_bundle_cores
EOF
  printf 'activate.sh: BUNDLE_CORE is "%s", and this bundle has no such core%s. It has: %s.\n' \
    "$BUNDLE_CORE" "${1:+ for $1}" "${_bundle_known:-none}" | LC_ALL=C tr -d '\000-\011\013-\037' >&2
  return 1
}

# A search of PATH skips a program that cannot run, and would find this machine's own.
_bundle_check_core() {
  _bundle_cores=$(_bundle_list_cores "$_bundle_platform") || return 1
  [ -n "$_bundle_cores" ] || return 0
  _bundle_program=$_bundle_core/$_bundle_tool
  [ "$_bundle_os" != windows ] || _bundle_program=$_bundle_program.exe
  case $_bundle_core in
    *:*) _bundle_fault='is in a directory with a colon, which PATH cannot hold. Move the bundle' ;;
    *)
      if [ ! -f "$_bundle_program" ]; then
        _bundle_fault='is missing. Install the bundle for this platform again'
      elif [ ! -x "$_bundle_program" ]; then
        _bundle_fault='cannot be run. Restore its executable bit, or move the bundle off a noexec mount'
      else
        return 0
      fi
      ;;
  esac
  printf 'activate.sh: %s %s.\n' "$_bundle_program" "$_bundle_fault" |
    LC_ALL=C tr -d '\000-\011\013-\037' >&2
  return 1
}

_bundle_drop_flag() {
  [ -n "$1" ] || return 0
  case $_bundle_flags in
    *" $1"*) _bundle_flags=${_bundle_flags%%" $1"*}${_bundle_flags#*" $1"} ;;
    *"$1"*) _bundle_flags=${_bundle_flags%%"$1"*}${_bundle_flags#*"$1"} ;;
  esac
  _bundle_flags=${_bundle_flags# }
}

_bundle_activate() {
  _bundle_script=${BUNDLE_ROOT:-.}/activate.sh
  _bundle_find_script
  _bundle_root=$(CDPATH='' cd -- "$(dirname -- "$_bundle_script")" >/dev/null && pwd -P) || return 1
  if [ ! -f "$_bundle_root/bundle.json" ]; then
    echo "activate.sh: cannot find the bundle. Set BUNDLE_ROOT to its directory and try again." >&2
    return 1
  fi

  _bundle_os=$(uname -s | LC_ALL=C tr '[:upper:]' '[:lower:]')
  case $_bundle_os in
    mingw* | msys* | cygwin*) _bundle_os=windows ;;
    sunos) _bundle_os=solaris ;;
  esac
  _bundle_arch=$(uname -m)
  case $_bundle_arch in
    x86_64) _bundle_arch=amd64 ;;
    aarch64) _bundle_arch=arm64 ;;
    armv*) _bundle_arch=arm ;;
    i?86) _bundle_arch=386 ;;
  esac
  _bundle_bin=$_bundle_root
  _bundle_platform=
  if [ -d "$_bundle_root/bin" ]; then
    _bundle_platform=${_bundle_os}_$_bundle_arch
    _bundle_bin=$_bundle_root/bin/$_bundle_platform
    if [ ! -d "$_bundle_bin" ]; then
      echo "activate.sh: this bundle has no core for $_bundle_platform." >&2
      return 1
    fi
  fi
  _bundle_core=$_bundle_bin
  _bundle_version=
  if [ -n "${BUNDLE_CORE-}" ]; then
    _bundle_choose_core "$_bundle_platform" || return 1
  fi
  _bundle_tool=tofu
  if LC_ALL=C grep -q '^  "tool": "terraform"' "$_bundle_root/bundle.json"; then
    _bundle_tool=terraform
  fi
  _bundle_check_core || return 1
  case $_bundle_core in
    *:*) ;;
    *) case $PATH in "$_bundle_core":*) ;; *) PATH=$_bundle_core:$PATH ;; esac ;;
  esac

  # Terraform 0.12 and older keep their providers beside the newest core.
  _bundle_plugins=$_bundle_root/plugins
  [ -d "$_bundle_plugins" ] || _bundle_plugins=$_bundle_bin
  case $_bundle_version in 0.[0-9].* | 0.1[012].*) _bundle_plugins=$_bundle_bin ;; esac
  [ "$_bundle_os" != windows ] || _bundle_plugins=$(cygpath -m "$_bundle_plugins")

  # Both tools read TF_CLI_ARGS_init, so it holds one flag for each. The flag of an earlier bundle
  # for this tool goes; the user's own flags stay. Older scripts set only BUNDLE_INIT_FLAG.
  _bundle_flags=${TF_CLI_ARGS_init-}
  case ${BUNDLE_INIT_FLAG-} in
    "${BUNDLE_TERRAFORM_FLAG-}" | "${BUNDLE_OPENTOFU_FLAG-}") ;;
    *) _bundle_drop_flag "${BUNDLE_INIT_FLAG-}" ;;
  esac
  BUNDLE_INIT_FLAG="-plugin-dir='$(printf '%s\n' "$_bundle_plugins" | LC_ALL=C sed "s/'/'\"'\"'/g")'"
  if [ "$_bundle_tool" = terraform ]; then
    _bundle_drop_flag "${BUNDLE_TERRAFORM_FLAG-}"
    export BUNDLE_TERRAFORM_FLAG="$BUNDLE_INIT_FLAG"
  else
    _bundle_drop_flag "${BUNDLE_OPENTOFU_FLAG-}"
    export BUNDLE_OPENTOFU_FLAG="$BUNDLE_INIT_FLAG"
  fi
  TF_CLI_ARGS_init=${_bundle_flags:+$_bundle_flags }$BUNDLE_INIT_FLAG
  export PATH BUNDLE_INIT_FLAG TF_CLI_ARGS_init
  # The check for a newer release hangs behind a firewall.
  export CHECKPOINT_DISABLE=1
}

_bundle_finish() {
  unset _bundle_script _bundle_pid _bundle_link _bundle_root _bundle_os _bundle_arch
  unset _bundle_bin _bundle_plugins _bundle_flags _bundle_platform _bundle_core
  unset _bundle_cores _bundle_known _bundle_version _bundle_place
  unset _bundle_tool _bundle_program _bundle_fault
  unset -f _bundle_find_script _bundle_list_cores _bundle_choose_core _bundle_drop_flag
  unset -f _bundle_check_core _bundle_activate _bundle_finish
  return "$1"
}

if _bundle_activate; then _bundle_finish 0; else _bundle_finish 1; fi
