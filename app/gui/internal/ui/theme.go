package ui

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"keywright/assets"
)

// AppIcon is the program's icon.
var AppIcon = fyne.NewStaticResource("keywright.png", assets.Icon)

// Glyph is one of the icons in assets, in the theme's colour.
func Glyph(name string) fyne.Resource {
	svg, _ := assets.Glyphs.ReadFile("icons/" + name + ".svg") // they are compiled in
	return theme.NewThemedResource(fyne.NewStaticResource(name+".svg", svg))
}

// Colours of our own.
const (
	colorRail      fyne.ThemeColorName = "rail"
	ColorCard      fyne.ThemeColorName = "card"
	ColorScreen    fyne.ThemeColorName = "screen"
	ColorFaultCell fyne.ThemeColorName = "fault-cell"

	colorGoodTint       fyne.ThemeColorName = "good-tint"
	colorDoubtfulTint   fyne.ThemeColorName = "doubtful-tint"
	colorGoodSign       fyne.ThemeColorName = "good-sign"
	colorDoubtfulSign   fyne.ThemeColorName = "doubtful-sign"
	colorOnDoubtfulSign fyne.ThemeColorName = "on-doubtful-sign"
	colorBadSign        fyne.ThemeColorName = "bad-sign"

	sizeFigure fyne.ThemeSizeName = "figure"
)

// shades is one colour in both themes, as 0xRRGGBBAA.
type shades struct{ light, dark uint32 }

var palette = map[fyne.ThemeColorName]shades{
	colorRail:                          {light: 0x14375CFF, dark: 0x0B1622FF},
	ColorCard:                          {light: 0xFFFFFFFF, dark: 0x1C2733FF},
	ColorScreen:                        {light: 0xDCE8DAFF, dark: 0x10241BFF},
	ColorFaultCell:                     {light: 0xC6282833, dark: 0xF2726F40},
	colorGoodTint:                      {light: 0x1B7F4526, dark: 0x4CC38A30},
	colorDoubtfulTint:                  {light: 0xF5B83D40, dark: 0xF0B44C30},
	colorGoodSign:                      {light: 0x1B7F45FF, dark: 0x1B7F45FF},
	colorDoubtfulSign:                  {light: 0xF5B83DFF, dark: 0xF0B44CFF},
	colorOnDoubtfulSign:                {light: 0x231A05FF, dark: 0x231A05FF},
	colorBadSign:                       {light: 0xC62828FF, dark: 0xC62828FF},
	theme.ColorNameBackground:          {light: 0xF1F4F8FF, dark: 0x131C26FF},
	theme.ColorNameForeground:          {light: 0x1B2733FF, dark: 0xE6ECF2FF},
	theme.ColorNameForegroundOnPrimary: {light: 0xFFFFFFFF, dark: 0xFFFFFFFF},
	theme.ColorNamePrimary:             {light: 0x1F66B3FF, dark: 0x3178C6FF},
	theme.ColorNameButton:              {light: 0xE2E8F0FF, dark: 0x2B3948FF},
	theme.ColorNameDisabledButton:      {light: 0xEBEFF4FF, dark: 0x202B37FF},
	theme.ColorNameDisabled:            {light: 0x66768AFF, dark: 0x8B9BADFF},
	theme.ColorNamePlaceHolder:         {light: 0x66768AFF, dark: 0x8B9BADFF},
	theme.ColorNameInputBackground:     {light: 0xF3F6FAFF, dark: 0x111922FF},
	theme.ColorNameInputBorder:         {light: 0x8F9DAEFF, dark: 0x5F7287FF},
	theme.ColorNameSeparator:           {light: 0xE0E6EDFF, dark: 0x2B3948FF},
	theme.ColorNameHeaderBackground:    {light: 0xE9EEF4FF, dark: 0x243140FF},
	theme.ColorNameMenuBackground:      {light: 0xFFFFFFFF, dark: 0x243140FF},
	theme.ColorNameOverlayBackground:   {light: 0xFFFFFFFF, dark: 0x1C2733FF},
	theme.ColorNameSelection:           {light: 0x1F66B330, dark: 0x3178C650},
	theme.ColorNameFocus:               {light: 0x1F66B340, dark: 0x3178C660},
	theme.ColorNameSuccess:             {light: 0x1B7F45FF, dark: 0x4CC38AFF},
	theme.ColorNameWarning:             {light: 0xA86400FF, dark: 0xF0B44CFF},
	theme.ColorNameError:               {light: 0xC62828FF, dark: 0xF2726FFF},
}

// Variant chooses between the themes. Its value is kept in the preferences.
type Variant string

// The variants.
const (
	AsTheSystem Variant = ""
	Light       Variant = "light"
	Dark        Variant = "dark"
)

// Theme is our theme.
func Theme(variant Variant) fyne.Theme {
	return look{Theme: theme.DefaultTheme(), variant: variant}
}

type look struct {
	fyne.Theme
	variant Variant
}

func (l look) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	switch l.variant {
	case Light:
		variant = theme.VariantLight
	case Dark:
		variant = theme.VariantDark
	}
	both, ours := palette[name]
	if !ours {
		return l.Theme.Color(name, variant)
	}
	rgba := both.dark
	if variant == theme.VariantLight {
		rgba = both.light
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
	switch name {
	case theme.IconNameMoveDown:
		return l.Theme.Icon(theme.IconNameArrowDropDown)
	case theme.IconNameMoveUp:
		return l.Theme.Icon(theme.IconNameArrowDropUp)
	}
	return l.Theme.Icon(name)
}

var sizes = map[fyne.ThemeSizeName]float32{
	sizeFigure:                   40,
	theme.SizeNameText:           13,
	theme.SizeNameInnerPadding:   7,
	theme.SizeNameInlineIcon:     18,
	theme.SizeNameHeadingText:    22,
	theme.SizeNameSubHeadingText: 16,
	theme.SizeNameScrollBarSmall: 5,
}

func (l look) Size(name fyne.ThemeSizeName) float32 {
	if size, ours := sizes[name]; ours {
		return size
	}
	return l.Theme.Size(name)
}
