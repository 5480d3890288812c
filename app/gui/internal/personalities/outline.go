package personalities

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"keywright/personality/model"
)

// outline is the tree of a personality's sheets, by node ID. A sheet's ID is
// its path, where it has one.
type outline map[string]*branch

// branch is a node of the tree. One with children and no sheet opens its first child.
type branch struct {
	label    string
	sheet    *sheet
	children []string
}

const root model.Path = ""

const (
	rootNode     = ""
	settingsNode = "settings"
	systemsNode  = "/systems"
	radiosNode   = "radios"
	secureNode   = "secure"
)

const unnamed = "(unnamed)"

func systemNode(i int) string { return fmt.Sprint("system ", i) }

// at returns a node's branch, which is empty if an edit has removed the node.
func (o outline) at(id string) *branch { return cmp.Or(o[id], &branch{}) }

func (o outline) add(parent, id, label string, s *sheet) {
	o[id] = &branch{label: label, sheet: s}
	o[parent].children = append(o[parent].children, id)
}

func (o outline) addSheet(parent, label string, s *sheet) { o.add(parent, s.ID, label, s) }

// sheets lists those under a node, in the tree's order.
func (o outline) sheets(id string) (all []*sheet) {
	if s := o.at(id).sheet; s != nil {
		all = append(all, s)
	}
	for _, child := range o.at(id).children {
		all = append(all, o.sheets(child)...)
	}
	return all
}

// nodeFor returns the innermost sheet that holds a place.
func (o outline) nodeFor(place model.Path) string {
	var innermost model.Path
	for _, b := range o {
		if b.sheet != nil && within(place, b.sheet.path) && len(b.sheet.path) > len(innermost) {
			innermost = b.sheet.path
		}
	}
	return cmp.Or(string(innermost), settingsNode)
}

func within(place, part model.Path) bool {
	return strings.HasPrefix(string(place)+"/", string(part)+"/")
}

func newOutline(p *model.Personality, keys keyNamer, shared []string) outline {
	o := outline{rootNode: {}}
	o.add(rootNode, settingsNode, "Settings", nil)
	o.add(rootNode, radiosNode, "Radios and passwords", nil)
	o.add(rootNode, secureNode, "Secure entries", nil)

	o.addSheet(rootNode, "Systems", systemsSheet(keys))
	for i, system := range p.Systems {
		label := cmp.Or(system.Name, unnamed)
		if slices.Contains(shared, system.Name) {
			label += " (shared)"
		}
		o.add(systemsNode, systemNode(i), label, nil)
		for _, part := range systemParts(i, system, keys) {
			part.sheet.system = system.Name
			count := part.sheet.Rows(p)
			if count > 0 || part.usual {
				o.addSheet(systemNode(i), fmt.Sprintf("%s (%d)", part.label, count), part.sheet)
			}
		}
	}

	zones := zonesSheet()
	o.addSheet(rootNode, "Zones", zones)
	for i, zone := range p.Zones {
		o.addSheet(zones.ID, cmp.Or(zone.Name, unnamed), zoneSheet(i, zone.Name))
	}

	scanLists := scanListsSheet()
	o.addSheet(rootNode, "Scan lists", scanLists)
	for i, list := range p.ScanLists {
		o.addSheet(scanLists.ID, cmp.Or(list.Name, unnamed), scanSheet(i, list.Name))
	}

	banks := keybanksSheet()
	o.addSheet(rootNode, "Keybanks", banks)
	for i, bank := range p.Keybanks {
		label := strings.TrimSpace(fmt.Sprint(bank.Bank, " ", bank.Name))
		o.addSheet(banks.ID, label, keys.bankSheet(i, bank.Bank))
	}
	return o
}

var (
	nameColumn  = column{field: "name", title: "Name", width: 170}
	modeColumns = []column{
		{field: "voice", title: "Mode", width: 105},
		{field: "privacy", title: "Strapping", width: 170},
		{field: "key", title: "Key", width: 140},
		{field: "algorithm", title: "Algorithm", width: 95},
	}
	idColumns      = slices.Concat([]column{nameColumn, {field: "id", title: "ID", width: 90}}, modeColumns)
	groupColumns   = append(slices.Clone(idColumns), column{field: "receive_only", title: "RX only", width: 80})
	channelColumns = slices.Concat(
		[]column{
			nameColumn,
			{field: "rx", title: "Receive", width: 90},
			{field: "tx", title: "Transmit", width: 90},
		},
		modeColumns,
		[]column{
			{field: "tx_tone", title: "TX tone", width: 80},
			{field: "rx_tone", title: "RX tone", width: 80},
			{field: "nac", title: "NAC", width: 70},
			{field: "bandwidth", title: "Width", width: 80},
			{field: "power", title: "Power", width: 70},
			{field: "talkgroup", title: "Talkgroup", width: 90},
		},
	)
	siteColumns = []column{
		nameColumn,
		{field: "rfss", title: "RFSS", width: 60},
		{field: "id", title: "ID", width: 60},
		{field: "nac", title: "NAC", width: 70},
		{field: "control_channels", title: "Control channels", width: 190},
		{field: "voice_channels", title: "Voice channels", width: 190},
	}
)

// A new entry starts private, so that forgetting its mode is a fault and not a leak.
var newMode = model.Mode{Voice: model.Private, Privacy: model.Forced}

func systemsSheet(keys keyNamer) *sheet {
	s := newSheet("Systems", systemsNode,
		nameColumn,
		column{field: "type", title: "Type", width: 110},
		column{field: "wacn", title: "WACN (0x…)", width: 110},
		column{field: "system_id", title: "System ID (0x…)", width: 135},
		column{field: "keybank", title: "Keybank", width: 80},
		column{field: "control_channels", title: "Control channels", width: 170},
		column{field: "default_voice", title: "Default mode", width: 110},
		column{field: "default_key", title: "Default key", width: 110},
	)
	systems := rows[model.System]{
		list:  func(p *model.Personality) *[]model.System { return &p.Systems },
		fresh: func(*model.Personality) model.System { return model.System{Type: model.Conventional} },
	}
	bindItems(s, systems)
	keys.nameKeys(s, "default_key", systems.at)
	return s
}

// systemPart is one of a system's lists.
type systemPart struct {
	label string
	sheet *sheet
	// usual is set where this type of system has the list, so that it shows even while empty.
	usual bool
}

func systemParts(i int, system model.System, keys keyNamer) []systemPart {
	partSheet := func(label, field string, columns []column) *sheet {
		return newSheet(system.Name+": "+label, root.Item("systems", i).Field(field), columns...)
	}
	groups := partSheet("talkgroups", "groups", groupColumns)
	bindItems(groups, rows[model.Group]{
		list:  func(p *model.Personality) *[]model.Group { return &p.Systems[i].Groups },
		fresh: func(*model.Personality) model.Group { return model.Group{Mode: newMode} },
	})
	channels := partSheet("channels", "channels", channelColumns)
	bindItems(channels, rows[model.Channel]{
		list:  func(p *model.Personality) *[]model.Channel { return &p.Systems[i].Channels },
		fresh: func(*model.Personality) model.Channel { return model.Channel{Mode: newMode} },
	})
	individuals := partSheet("individuals", "individuals", idColumns)
	bindItems(individuals, rows[model.Individual]{
		list:  func(p *model.Personality) *[]model.Individual { return &p.Systems[i].Individuals },
		fresh: func(*model.Personality) model.Individual { return model.Individual{Mode: newMode} },
	})
	sites := partSheet("sites", "sites", siteColumns)
	bindItems(sites, rows[model.Site]{
		list: func(p *model.Personality) *[]model.Site { return &p.Systems[i].Sites },
	})

	thisSystem := func(p *model.Personality, _ int) *model.System { return &p.Systems[i] }
	for _, entries := range []*sheet{groups, channels, individuals} {
		keys.nameKeys(entries, "key", thisSystem)
	}
	return []systemPart{
		{label: "Talkgroups", sheet: groups, usual: system.Type != model.Conventional},
		{label: "Channels", sheet: channels, usual: system.Type != model.Trunked},
		{label: "Individuals", sheet: individuals, usual: true},
		{label: "Sites", sheet: sites, usual: system.Type != model.Conventional},
	}
}

func keybanksSheet() *sheet {
	s := newSheet("Keybanks", "/keybanks", column{field: "bank", title: "Bank", width: 80}, nameColumn)
	bindItems(s, rows[model.Keybank]{
		list: func(p *model.Personality) *[]model.Keybank { return &p.Keybanks },
		fresh: func(p *model.Personality) model.Keybank {
			return model.Keybank{Bank: model.BankNumber(len(p.Keybanks) + 1)}
		},
	})
	return s
}
