# Dot-source this file, from any directory:   . C:\path\to\activate.ps1
# It puts this bundle's core on PATH and makes "init" take providers from this bundle, in place
# of any earlier one for the same tool. Set BUNDLE_CORE to a version to choose another core than
# the newest.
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
    $platform = '*'
    if (Test-Path -LiteralPath (Join-Path $root 'bin')) {
        $platform = "${os}_$arch"
        $bin = Join-Path (Join-Path $root 'bin') "${os}_$arch"
        if (-not (Test-Path -LiteralPath $bin)) { throw "This bundle has no core for ${os}_$arch." }
    }

    # Read by lines: ConvertFrom-Json refuses some manifests, such as those with keys that differ
    # only in case.
    $tool = ''
    $section = ''
    $field = @{}
    $cores = [ordered]@{}
    switch -Regex ([IO.File]::ReadAllLines((Join-Path $root 'bundle.json'))) {
        '^  "(\w+)": "?(\w*)' {
            $section = $Matches[1]
            if ($section -eq 'tool') { $tool = $Matches[2] }
        }
        '^      "(kind|version|platform|directory)": "([^"]*)"' { $field[$Matches[1]] = $Matches[2] }
        '^    \}' {
            if ($section -eq 'packages' -and $field['kind'] -eq 'core' -and $field['platform'] -like $platform) {
                $place = if ($field['directory']) { Join-Path $root $field['directory'] } else { $root }
                if (Test-Path -LiteralPath $place) { $cores[$field['version']] = $place }
            }
        }
    }

    $core = $bin
    $version = "$env:BUNDLE_CORE" -replace '^v', ''
    if ($env:BUNDLE_CORE) {
        if (-not $cores.Contains($version)) {
            $known = if ($cores.Count) { $cores.Keys -join ', ' } else { 'none' }
            throw "BUNDLE_CORE is `"$env:BUNDLE_CORE`", and this bundle has no such core. It has: $known."
        }
        $core = $cores[$version]
    }
    # A search of PATH would skip a missing program, and find this machine's own.
    $program = Join-Path $core $(if ($os -eq 'windows') { "$tool.exe" } else { $tool })
    if ($cores.Count -and -not (Test-Path -LiteralPath $program)) {
        throw "$program is missing. Install the bundle for this platform again."
    }
    $prefix = $core + [IO.Path]::PathSeparator
    if (-not "$env:PATH".StartsWith($prefix)) { $env:PATH = $prefix + $env:PATH }

    # Terraform 0.12 and older keep their providers beside the newest core.
    $plugins = Join-Path $root 'plugins'
    if ($version -match '^0\.(\d|1[012])\.' -or -not (Test-Path -LiteralPath $plugins)) { $plugins = $bin }
    # Terraform splits these flags as a POSIX shell would, where a backslash is an escape.
    if ($os -eq 'windows') { $plugins = $plugins.Replace('\', '/') }

    # Both tools read TF_CLI_ARGS_init, so it holds one flag for each. The flag of an earlier bundle
    # for this tool goes; the user's own flags stay. Older scripts set only BUNDLE_INIT_FLAG.
    $own = if ($tool -eq 'terraform') { $env:BUNDLE_TERRAFORM_FLAG } else { $env:BUNDLE_OPENTOFU_FLAG }
    $other = if ($tool -eq 'terraform') { $env:BUNDLE_OPENTOFU_FLAG } else { $env:BUNDLE_TERRAFORM_FLAG }
    $flags = "$env:TF_CLI_ARGS_init"
    foreach ($flag in $own, $env:BUNDLE_INIT_FLAG) {
        if ($flag -and $flag -cne $other) { $flags = $flags.Replace(" $flag", '').Replace($flag, '') }
    }
    $env:BUNDLE_INIT_FLAG = "-plugin-dir='" + $plugins.Replace("'", "'`"'`"'") + "'"
    if ($tool -eq 'terraform') {
        $env:BUNDLE_TERRAFORM_FLAG = $env:BUNDLE_INIT_FLAG
    } else {
        $env:BUNDLE_OPENTOFU_FLAG = $env:BUNDLE_INIT_FLAG
    }
    $env:TF_CLI_ARGS_init = ($flags.Trim() + ' ' + $env:BUNDLE_INIT_FLAG).Trim()
    # The check for a newer release hangs behind a firewall.
    $env:CHECKPOINT_DISABLE = '1'
} $PSScriptRoot
