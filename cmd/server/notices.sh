#!/usr/bin/env bash
# Prints the licence notices of all that is compiled into the server, for the GOOS and GOARCH in the environment.
set -euo pipefail
cd "$(dirname "$0")"
export CGO_ENABLED=0 LC_ALL=C

# notices prints those of a component, from its root and the folders on standard input. It fails if there is none.
notices() {
	local name=$1 root=$2 folder files file
	files=$(
		while read -r folder; do
			# Code that a module borrowed has its notice in the package's folder, or in one above.
			while [[ $folder == "$root"* ]]; do
				find -L "$folder" -maxdepth 1 -type f ! -name '*.go' \( -iname '*licen[sc]e*' -o -iname 'copying*' \
					-o -iname 'copyright*' -o -iname 'notice*' -o -iname 'patents*' -o -iname 'ofl*' \)
				find -L "$folder" -maxdepth 1 -type d -iname '*licenses' -exec sh -c 'find "$1" -type f' sh {} \;
				folder=${folder%/*}
			done
		done | sort -u
	)
	if [[ -z $files ]]; then
		echo "notices: found no licence for $name in $root" >&2
		return 1
	fi
	while read -r file; do
		printf '\n======== %s: %s\n\n' "$name" "${file#"$root"/}"
		cat "$file"
	done <<<"$files"
}

packages=$(go list -buildvcs=false -deps -f '{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}}|{{.Dir}}|{{$.Dir}}{{end}}{{end}}' .)
goroot=$(go env GOROOT)
[[ -f $goroot/LICENSE ]] || goroot=${goroot%/*} # Homebrew keeps it there.

echo 'twometric includes the following software, under these terms.'
notices "$(go env GOVERSION)" "$goroot" <<<"$goroot"
cut -d'|' -f1,2 <<<"$packages" | sort -u | while IFS='|' read -r module root; do
	awk -F'|' -v module="$module" '$1 == module { print $3 }' <<<"$packages" | notices "$module" "$root"
done
