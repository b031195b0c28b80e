package cli

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
)

// stamp returns the commit that the build recorded, or else the module's version, or else "".
func stamp() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return ""
	}
	var revision, dirty string
	for _, s := range info.Settings {
		switch {
		case s.Key == "vcs.revision":
			revision = s.Value
		case s.Key == "vcs.modified" && s.Value == "true":
			dirty = "-dirty"
		}
	}
	return cmp.Or(revision+dirty, strings.TrimPrefix(info.Main.Version, "(devel)"))
}

// version prefers the module's, which is the tag of a release.
func version() string {
	module := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok {
		module = cmp.Or(info.Main.Version, module)
	}
	return module + ", " + runtime.Version()
}

// commit returns the commit of the code being measured, or "unknown".
func commit(ctx context.Context) string {
	if stamped := stamp(); stamped != "" {
		return stamped
	}
	// "go run" records no commit, but it has just built the source, so git can tell.
	// For an older binary git's answer could be wrong.
	program, _ := os.Executable()
	_, source, _, ok := runtime.Caller(0)
	if !ok || !strings.Contains(program, "go-build") && !underGoCache(program) {
		return "unknown"
	}
	described, err := exec.CommandContext(ctx, "git", "-C", filepath.Dir(source),
		"describe", "--always", "--dirty", "--abbrev=40", "--exclude=*").Output()
	if err != nil {
		return "unknown"
	}
	return strings.TrimSpace(string(described))
}

func underGoCache(path string) bool {
	cache := os.Getenv("GOCACHE")
	return cache != "" && strings.HasPrefix(path, cache)
}
