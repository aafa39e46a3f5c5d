"""The built-in stop lists. Words of the field, such as "system" and "computer", are in neither."""

_GRAMMAR = """
a about above across after afterwards again against al albeit all almost alone along alongside
already also although always am amid among amongst an and another any anyone anything anywhere are
aren around as at away be became because become becomes becoming been before behind being below
beside besides between beyond both but by can cannot cf could couldn did didn do does doesn doing
don done down due during each eg either else elsewhere enough especially et etc even ever every
everyone everything except far few fewer for former from further furthermore had has hasn have
haven having he hence her here hereby herein hers herself him himself his how however ie if in
indeed inside instead into is isn it its itself just latter least less let like likewise ll many
may me meanwhile might more moreover most mostly much must my myself namely neither never
nevertheless no non none nonetheless nor not nothing now of off often on once only onto or other
others otherwise ought our ours ourselves out over own per perhaps quite rather re same several
shall she should since so some something sometimes somewhat still such than that the their theirs
them themselves then there thereafter thereby therefore therein thereof these they this those
though through throughout thus till to together too toward towards under unless unlike until up
upon us ve versus very via viz vs was wasn we well were weren what whatever when whenever where
whereas whereby wherein whether which while whilst who whole whom whose why will with within
without would yet you your yours
"""
_NUMBERS_AND_UNITS = """
one ones two three four five six seven eight nine ten eleven twelve twenty hundred thousand first
second third fourth fifth ii iii iv vi vii viii ix th st nd cm cm2 cm3 mm km km2 kg mg nm hz kpa mpa
ha hr yr μg μm kw mw
"""
_ACADEMIC = """
able abstract according accordingly achieve addition additional additionally address aim allow
approach article author based better best carry chapter conclude conclusion conduct consequently
consider currently demonstrate describe different discuss enable example existing finally find
finding firstly focus following get give given good great highlight illustrate important include
including increasingly indicate introduce investigate involve lastly main mainly make need new
novel nowadays obtain offer paper particular particularly possible present previously propose
provide purpose recent recently regarding related relatively require respectively result reveal
secondly see show significantly specifically study successfully suggest take typically usually use
used useful using utilize various way widely work
"""

ENGLISH = frozenset((_GRAMMAR + _NUMBERS_AND_UNITS).split())
"""Matched as written."""

ACADEMIC = frozenset(_ACADEMIC.split())
"""The words of any abstract, matched in every inflection."""

INDEXERS_TAGS = ("conference paper", "controlled study", "major clinical study", "priority journal")
"""Index keywords that describe the kind of paper, not its subject."""
