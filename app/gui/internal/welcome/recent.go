package welcome

import (
	"cmp"
	"os"

	"fyne.io/fyne/v2"

	"keywright/app/station"
)

const (
	recentPreference   = "recent-vaults"
	operatorPreference = "operator"
	factorPreference   = "identity-file"
	mostRecent         = 3
)

// UsualVault is the one to offer at the start and after a lock.
func UsualVault(preferences fyne.Preferences) string {
	return cmp.Or(os.Getenv("KEYWRIGHT_VAULT"), lastVault(preferences))
}

func lastVault(preferences fyne.Preferences) string {
	if recent := recentVaults(preferences); len(recent) > 0 {
		return recent[0]
	}
	return station.DefaultVault()
}

func lastOperator(preferences fyne.Preferences) string {
	return preferences.StringWithFallback(operatorPreference, station.DefaultOperator())
}

// recentVaults leaves out those that are gone.
func recentVaults(preferences fyne.Preferences) []string {
	var paths []string
	for _, path := range preferences.StringList(recentPreference) {
		if exists(path) {
			paths = append(paths, path)
		}
	}
	return paths
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func remember(preferences fyne.Preferences, s *station.Station, factorFile string) {
	if !s.SignedIn().SecondFactor {
		factorFile = ""
	}
	preferences.SetString(factorPreference, factorFile)
	recent := []string{s.Path()}
	for _, path := range recentVaults(preferences) {
		if path != s.Path() {
			recent = append(recent, path)
		}
	}
	preferences.SetStringList(recentPreference, recent[:min(len(recent), mostRecent)])
	preferences.SetString(operatorPreference, s.Operator())
}
