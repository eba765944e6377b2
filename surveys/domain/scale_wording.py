"""The wording of the shipped 1-10 scales, from rank 1 to rank 10."""

from surveys.domain.translation import _

PROCESS_SEVERITY = (
    _("Nobody would notice"),
    _("A small nuisance on the line"),
    _("A quick fix at the station"),
    _("Some parts need rework"),
    _("A whole batch needs rework"),
    _("Some product is scrapped"),
    _("The line slows, or a batch is scrapped"),
    _("The line stops, or the customer cannot use the product"),
    _("Someone could be hurt or a law broken, with warning"),
    _("Someone could be hurt or a law broken, without warning"),
)
DESIGN_SEVERITY = (
    _("Nobody would notice"),
    _("A flaw that few users notice"),
    _("A flaw that many users notice"),
    _("A flaw that annoys most users"),
    _("A lesser function works poorly"),
    _("A lesser function is lost"),
    _("The main function works poorly"),
    _("The main function is lost"),
    _("Someone could be hurt or a law broken, with warning"),
    _("Someone could be hurt or a law broken, without warning"),
)
ENVIRONMENTAL_SEVERITY = (
    _("No harm that can be measured"),
    _("A trace, gone within hours"),
    _("Slight, and kept inside the work area"),
    _("Slight, and kept inside the site"),
    _("Needs a clean-up on the site"),
    _("Reaches the neighbours; gone within weeks"),
    _("Harms soil, water or air for months"),
    _("Breaks a permit, or harms wildlife"),
    _("Serious harm that lasts for years"),
    _("Lasting harm to people's health or to nature"),
)
OCCURRENCE = (
    _("Practically never: under 1 in 1,500,000"),
    _("Very rarely: 1 in 150,000"),
    _("Rarely: 1 in 15,000"),
    _("Seldom: 1 in 2,000"),
    _("Now and then: 1 in 400"),
    _("Regularly: 1 in 80"),
    _("Often: 1 in 20"),
    _("Very often: 1 in 8"),
    _("Again and again: 1 in 3"),
    _("All the time: 1 in 2"),
)
PROCESS_DETECTION = (
    _("Always caught: the process cannot go on with it"),
    _("Caught automatically as it starts"),
    _("Caught automatically at the station"),
    _("Caught automatically at a later step"),
    _("Usually caught by measuring every part"),
    _("Often caught by measuring samples"),
    _("Caught only if an operator notices at the station"),
    _("Caught only if someone notices later"),
    _("Rarely caught: spot checks only"),
    _("Never caught: nothing checks for it"),
)
DESIGN_DETECTION = (
    _("Always caught: the design rules it out"),
    _("Caught by a proven analysis, early on"),
    _("Caught by wear tests before the design is fixed"),
    _("Caught by tests to failure before the design is fixed"),
    _("Usually caught by pass-or-fail tests before the design is fixed"),
    _("Often caught by wear tests just before launch"),
    _("Sometimes caught by tests to failure just before launch"),
    _("Seldom caught by pass-or-fail tests just before launch"),
    _("Rarely caught: tests do not match real use"),
    _("Never caught: nothing checks for it"),
)
ENVIRONMENTAL_DETECTION = (
    _("Always caught: a sensor stops it at once"),
    _("Caught at once by an alarm"),
    _("Caught within the shift by monitoring"),
    _("Caught by daily checks"),
    _("Usually caught by weekly checks"),
    _("Often caught by monthly sampling"),
    _("Sometimes caught by a yearly audit"),
    _("Caught only if someone notices later"),
    _("Rarely caught: only when someone complains"),
    _("Never caught: nothing checks for it"),
)
