# Dot-source this file, from any directory:   . C:\path\to\activate.ps1
# It puts this bundle's core on PATH and makes "init" take providers from this bundle alone.
& {
    param([string] $root)

    $os = if ($env:OS -eq 'Windows_NT') { 'windows' } else { (uname -s).ToLowerInvariant() }
    $machine = if ($os -eq 'windows') { $env:PROCESSOR_ARCHITECTURE } else { uname -m }
    $arch = switch -Regex ($machine) {
        '^(amd64|x86_64)$' { 'amd64'; break }
        '^(arm64|aarch64)$' { 'arm64'; break }
        '^(x86|i.86)$' { '386'; break }
        '^arm' { 'arm'; break }
        default { $machine }
    }

    $bin = $root
    if (Test-Path -LiteralPath (Join-Path $root 'bin')) {
        $bin = Join-Path (Join-Path $root 'bin') "${os}_$arch"
        if (-not (Test-Path -LiteralPath $bin)) { throw "This bundle has no core for ${os}_$arch." }
    }
    $prefix = $bin + [IO.Path]::PathSeparator
    if (-not "$env:PATH".StartsWith($prefix)) { $env:PATH = $prefix + $env:PATH }

    # Terraform 0.12 and older keep their providers beside core.
    $plugins = Join-Path $root 'plugins'
    if (-not (Test-Path -LiteralPath $plugins)) { $plugins = $bin }
    # Terraform splits these flags as a POSIX shell would, where a backslash is an escape.
    if ($os -eq 'windows') { $plugins = $plugins.Replace('\', '/') }

    # The flag of a bundle that was activated earlier goes; the user's own flags stay.
    $flags = "$env:TF_CLI_ARGS_init"
    if ($env:BUNDLE_INIT_FLAG) { $flags = $flags.Replace($env:BUNDLE_INIT_FLAG, '') }
    $env:BUNDLE_INIT_FLAG = "-plugin-dir='" + $plugins.Replace("'", "'`"'`"'") + "'"
    $env:TF_CLI_ARGS_init = ($flags.Trim() + ' ' + $env:BUNDLE_INIT_FLAG).Trim()
} $PSScriptRoot
