package wording

import (
	"fmt"
	"time"

	"keywright/app/gui/internal/kit"
	"keywright/app/station"
	"keywright/store"
)

// KitName is such as "KQ7M2XAB (North garage)".
func KitName(k station.Kit) string {
	if k.Holder == "" {
		return string(k.ID)
	}
	return fmt.Sprintf("%s (%s)", k.ID, k.Holder)
}

// Kit says where a kit is.
func Kit(k station.Kit) kit.Mark {
	isOver := !time.Now().Before(k.Expires)
	switch {
	case k.State == store.KitOut && isOver:
		return kit.Bad.Mark("Out, and overdue")
	case k.State == store.KitOut:
		return kit.Doubtful.Mark("Out at another laptop")
	case k.State == store.KitOpen && isOver:
		return kit.Bad.Mark("Expired: return it")
	case k.State == store.KitOpen:
		return kit.Doubtful.Mark("Open here")
	case k.State == store.KitLost:
		return kit.Bad.Mark("Lost")
	}
	return kit.Good.Mark(kit.Sentence(string(k.State)))
}
