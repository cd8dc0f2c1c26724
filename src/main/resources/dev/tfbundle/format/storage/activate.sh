# shellcheck shell=sh
# Source this file, from any directory:   . /path/to/activate.sh
# It puts this bundle's core on PATH and makes "init" take providers from this bundle alone.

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
  if [ -d "$_bundle_root/bin" ]; then
    _bundle_bin=$_bundle_root/bin/${_bundle_os}_$_bundle_arch
    if [ ! -d "$_bundle_bin" ]; then
      echo "activate.sh: this bundle has no core for ${_bundle_os}_$_bundle_arch." >&2
      return 1
    fi
  fi
  case $_bundle_bin in
    *:*) echo "activate.sh: PATH cannot hold a directory with a colon; run core by its full path." >&2 ;;
    *) case $PATH in "$_bundle_bin":*) ;; *) PATH=$_bundle_bin:$PATH ;; esac ;;
  esac

  # Terraform 0.12 and older keep their providers beside core.
  _bundle_plugins=$_bundle_root/plugins
  [ -d "$_bundle_plugins" ] || _bundle_plugins=$_bundle_bin
  [ "$_bundle_os" != windows ] || _bundle_plugins=$(cygpath -m "$_bundle_plugins")

  # The flag of a bundle that was activated earlier goes; the user's own flags stay.
  _bundle_flags=${TF_CLI_ARGS_init-}
  if [ -n "${BUNDLE_INIT_FLAG-}" ]; then
    case $_bundle_flags in
      *"$BUNDLE_INIT_FLAG"*)
        _bundle_flags=${_bundle_flags%%"$BUNDLE_INIT_FLAG"*}${_bundle_flags#*"$BUNDLE_INIT_FLAG"}
        _bundle_flags=${_bundle_flags% }
        ;;
    esac
  fi
  BUNDLE_INIT_FLAG="-plugin-dir='$(printf '%s\n' "$_bundle_plugins" | LC_ALL=C sed "s/'/'\"'\"'/g")'"
  TF_CLI_ARGS_init=${_bundle_flags:+$_bundle_flags }$BUNDLE_INIT_FLAG
  export PATH BUNDLE_INIT_FLAG TF_CLI_ARGS_init
}

_bundle_finish() {
  unset _bundle_script _bundle_pid _bundle_link _bundle_root _bundle_os _bundle_arch
  unset _bundle_bin _bundle_plugins _bundle_flags
  unset -f _bundle_find_script _bundle_activate _bundle_finish
  return "$1"
}

if _bundle_activate; then _bundle_finish 0; else _bundle_finish 1; fi
