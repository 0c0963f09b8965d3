// An announcement as a file of its own.
#import "announcement-page.typ": announcement-page
#import "style.typ": *

#let said = briefing.announcement
#set document(title: said.title, description: said.subject, author: briefing.maker)
#set text(font: briefing.families, lang: said.language.split("_").first(), ligatures: false, hyphenate: false)
#announcement-page(said, 1)
