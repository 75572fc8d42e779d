"""Tells a text's language by its commonest words."""

import re
from collections import Counter
from collections.abc import Sequence

_COMMON = {
    "en": "the of and to in is that for with as are was by this be on it from or an at not have which you your we",
    "de": "der die und in den von zu das mit sich des auf für ist im dem nicht ein eine als auch es an werden sie wir",
    "fr": "de la le et les des en un du une que est pour qui dans par plus pas au sur ne se il ce sont avec vous nous",
    "es": "de la que el en y los del se las por un para con no una su al es lo como más pero sus le ya este son",
    "it": "di che la il un per in una non del le si con da della al è dei nel sono gli più alla anche delle come",
    "pt": "de que do da em um para é com não uma os no se na por mais as dos como ao das foi são pelo pela seu",
    "ca": "de la el que en les els del per un una amb és al no es dels més com però són aquest també als",
    "ro": "de și în la cu din care pe este nu un să pentru se mai ca sau al au prin sunt fost ale şi",
    "nl": "de van het een en in is dat op te zijn voor met die niet aan er om ook als bij door wordt naar uit",
    "sv": "och att det som en på är av för med till den har de inte om ett från var jag vi kan också eller",
    "da": "og at det er en til på af for med den som de har ikke et der om fra var vi kan jeg også efter blev sig",
    "no": "og at det er en til på av for med den som de har ikke et å om fra var vi kan jeg også etter ble seg",
    "fi": "ja on ei että se oli hän ovat mutta myös tai kun kuin joka sen ole niin mukaan sekä tämä jos vain",
    "pl": "w na z się nie do że to jest o jak po od za przez dla ale oraz są tym czy które który jego lub",
    "cs": "se na v je že to z do o pro ve jako ale jsou za by od po který které nebo při také jsem byl bylo",
    "sk": "sa na v je že to z do o pre vo ako ale sú za by od po ktorý ktoré alebo pri aj som bol bolo",
    "hu": "az és hogy nem is egy meg volt van de csak már vagy mint még ez el ki azt kell szerint után",
    "tr": "ve bir bu da de için ile çok olarak daha olan gibi en ne kadar sonra ama veya her ise değil",
    "id": "yang dan di dengan untuk dari ini dalam tidak itu pada akan ke juga oleh adalah atau dapat",
    "vi": "và của là có các được trong cho không một những với người này đã để khi về từ",
    "ru": "и в не на что с по как это к из от но для он она был было его или при так все же только",
    "uk": "і в не на що з по як це до із від але для він вона був було його або при та у й також",
    "bg": "и в не на че с по като това да от но за той тя е са се си ще или при към който",
    "be": "і ў не на што з па як гэта да ад але для ён яна быў было яго або пры у а таксама",
    "sr": "и у не на да је се са за од као али који што су из или по то ће био није",
    "mk": "и во не на да е се со за од како но кој што ќе го ги или по тоа беше дека",
    "el": "και το να της η του την ο με σε που για από τα των τον στο είναι δεν οι στην θα",
}
# Further ones for the languages that are most often read by the line, in handwriting.
_MORE = {
    "en": "he his had but they she her him were there been would will their what when one all who could if them said "
    "into has up out more than then about its some only my any our very now like after should these those such",
    "fr": "je mon ma mes son sa ses mais été était avait être cette aux ou où elle lui leur tout tous fait bien très",
    "de": "ich war hat aber oder wie nach bei aus noch nur einen einer einem wird wurde sind haben daß dass über",
}
_WORDS = {code: frozenset(f"{words} {_MORE.get(code, '')}".split()) for code, words in _COMMON.items()}
# A word with one of these letters counts as a common one.
_LETTERS = {
    "cs": "řůěčšžýň", "sk": "ľĺŕčšžýň", "pl": "łśźżńąę", "ro": "ășț", "tr": "ğış", "hu": "őű", "de": "ß",
    "vi": "ơưđạảấầậắặẹếềệịọốồộớờởợụứừự", "uk": "їєґ", "be": "ў", "sr": "ђћљњј", "mk": "ѓќљњј",
}  # fmt: skip
HINTS = 2  # different ones that are enough to choose a language model, as a wrong one does little harm
_FEWEST, _SHARE, _LEAD = 3, 0.06, 1.1  # different ones, their share of all words, and times the next language's


def identify(text: str, among: Sequence[str] = (), fewest: int = _FEWEST) -> str | None:
    """ISO 639-1, or None if the text does not tell. `among` are the only ones that it can be, if those are known."""
    if len(among) == 1:
        return among[0]
    counts = Counter(re.findall(r"[^\W\d_]+", text.lower()))
    found = {language: counts.keys() & _WORDS.get(language, set()) for language in among or _WORDS}
    for language in found.keys() & _LETTERS:
        found[language] |= {word for word in counts if len(word) > 1 and not {*word}.isdisjoint(_LETTERS[language])}
    # By roots, so that one word that is often repeated, such as a formula's letter, does not decide.
    scores = Counter({language: sum(counts[word] ** 0.5 for word in own) for language, own in found.items()})
    (best, score), (_, second) = scores.most_common(2)
    enough = len(found[best]) >= fewest and sum(counts[word] for word in found[best]) >= _SHARE * counts.total()
    return best if enough and score > _LEAD * second else None
