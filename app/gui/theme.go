package gui

import (
	"cmp"
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"keywright/assets"
)

var appIcon = fyne.NewStaticResource("keywright.png", assets.Icon)

func glyph(name string) fyne.Resource {
	svg, _ := assets.Glyphs.ReadFile("icons/" + name + ".svg") // they are compiled in
	return theme.NewThemedResource(fyne.NewStaticResource(name+".svg", svg))
}

// Colours of our own.
const (
	colorRail      fyne.ThemeColorName = "rail"
	colorCard      fyne.ThemeColorName = "card"
	colorScreen    fyne.ThemeColorName = "screen"
	colorFaultCell fyne.ThemeColorName = "fault-cell"
)

// palette gives each colour in light and in dark, as 0xRRGGBBAA.
var palette = map[fyne.ThemeColorName][2]uint32{
	colorRail:                          {0x14375CFF, 0x0B1622FF},
	colorCard:                          {0xFFFFFFFF, 0x1C2733FF},
	colorScreen:                        {0xDCE8DAFF, 0x10241BFF},
	colorFaultCell:                     {0xC6282833, 0xF2726F40},
	theme.ColorNameBackground:          {0xF1F4F8FF, 0x131C26FF},
	theme.ColorNameForeground:          {0x1B2733FF, 0xE6ECF2FF},
	theme.ColorNameForegroundOnPrimary: {0xFFFFFFFF, 0xFFFFFFFF},
	theme.ColorNamePrimary:             {0x1F66B3FF, 0x3178C6FF},
	theme.ColorNameButton:              {0xE2E8F0FF, 0x2B3948FF},
	theme.ColorNameDisabledButton:      {0xEBEFF4FF, 0x202B37FF},
	theme.ColorNameDisabled:            {0x66768AFF, 0x8B9BADFF},
	theme.ColorNamePlaceHolder:         {0x66768AFF, 0x8B9BADFF},
	theme.ColorNameInputBackground:     {0xF3F6FAFF, 0x111922FF},
	theme.ColorNameInputBorder:         {0xB9C4D1FF, 0x3D4D5EFF},
	theme.ColorNameSeparator:           {0xE0E6EDFF, 0x2B3948FF},
	theme.ColorNameHeaderBackground:    {0xE9EEF4FF, 0x243140FF},
	theme.ColorNameMenuBackground:      {0xFFFFFFFF, 0x243140FF},
	theme.ColorNameOverlayBackground:   {0xFFFFFFFF, 0x1C2733FF},
	theme.ColorNameSelection:           {0x1F66B330, 0x3178C650},
	theme.ColorNameFocus:               {0x1F66B340, 0x3178C660},
	theme.ColorNameSuccess:             {0x1B7F45FF, 0x4CC38AFF},
	theme.ColorNameWarning:             {0xA86400FF, 0xF0B44CFF},
	theme.ColorNameError:               {0xC62828FF, 0xF2726FFF},
}

const themePreference = "theme"

// look is our theme: "light", "dark", or with "" as the system is.
type look struct {
	fyne.Theme
	variant string
}

func (l look) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	if forced, ok := map[string]fyne.ThemeVariant{"light": theme.VariantLight, "dark": theme.VariantDark}[l.variant]; ok {
		variant = forced
	}
	pair, ours := palette[name]
	if !ours {
		return l.Theme.Color(name, variant)
	}
	rgba := pair[1]
	if variant == theme.VariantLight {
		rgba = pair[0]
	}
	c := color.NRGBA{R: uint8(rgba >> 24), G: uint8(rgba >> 16), B: uint8(rgba >> 8), A: uint8(rgba)}
	if name == theme.ColorNameForeground {
		// Fyne draws a menu's shortcuts with the low byte of 95% of this alpha,
		// which for 0xFFFF is too faint to read.
		r, g, b, _ := c.RGBA()
		return color.RGBA64{R: uint16(r), G: uint16(g), B: uint16(b), A: 0xFFCA}
	}
	return c
}

// Icon gives the tree a triangle where Fyne has an arrow.
func (l look) Icon(name fyne.ThemeIconName) fyne.Resource {
	if name == theme.IconNameArrowDropDown {
		return arrow{l.Theme.Icon(name), l.variant}
	}
	smaller := map[fyne.ThemeIconName]fyne.ThemeIconName{theme.IconNameMoveDown: theme.IconNameArrowDropDown, theme.IconNameMoveUp: theme.IconNameArrowDropUp}
	return l.Theme.Icon(cmp.Or(smaller[name], name))
}

var sizes = map[fyne.ThemeSizeName]float32{
	theme.SizeNameText: 13, theme.SizeNameInnerPadding: 7, theme.SizeNameInlineIcon: 18, theme.SizeNameHeadingText: 22,
	theme.SizeNameSubHeadingText: 16, theme.SizeNameScrollBarSmall: 5,
}

func (l look) Size(name fyne.ThemeSizeName) float32 {
	if size, ours := sizes[name]; ours {
		return size
	}
	return l.Theme.Size(name)
}

// arrow differs between the themes, or Fyne would leave a hidden screen's
// pick lists with the old theme's colour.
type arrow struct {
	fyne.Resource
	variant string
}

func (u *ui) setTheme(variant string) {
	u.app.Settings().SetTheme(look{theme.DefaultTheme(), variant})
}
