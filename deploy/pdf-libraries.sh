#!/bin/sh
# Installs what WeasyPrint needs where that is possible without asking, or names the command.
# Usage: pdf-libraries.sh PYTHON
packages="libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-liberation fonts-dejavu-core"

if command -v apt-get >/dev/null; then
  # Without libharfbuzz-subset0 WeasyPrint still imports, but prints three times slower.
  # shellcheck disable=SC2086
  dpkg -s $packages >/dev/null 2>&1 && exit 0
  [ "$(id -u)" = 0 ] || sudo="sudo -n"
  # shellcheck disable=SC2086
  $sudo apt-get update -qq 2>/dev/null && $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $packages >/dev/null && exit 0
  command="sudo apt-get install $packages"
elif "$1" -c "import weasyprint" >/dev/null 2>&1; then
  exit 0
elif command -v brew >/dev/null; then
  brew install pango && exit 0
  command="brew install pango"
else
  command="sudo dnf install pango liberation-sans-fonts"
fi
echo "PDF output needs system libraries. Everything else works without them. Run: $command" >&2
