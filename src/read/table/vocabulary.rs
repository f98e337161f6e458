//! The words by which a survey's titles are understood, in lower case and without accents.
//!
//! Each language stands by itself, because one's filler is another's negation: Portuguese `no` means "in the".

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// What a word does in a title.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Word {
    /// Asks what someone wants: `like`, `prefer`.
    Want,
    /// Can only mean people who are wanted: `friend`.
    Friend,
    /// Means company, of people or of things: `with`, `partner`.
    Company,
    /// Becomes a rank after an ordinal: `choice`.
    Choice,
    /// Asks for grades or an order: `rate`, `rank`.
    Rate,
    /// Can only mean people who are not wanted: `foe`.
    Foe,
    /// Speaks against people or things: `avoid`.
    Against,
    Not,
    Must,
    /// Turns the question into another one, such as who was there before: `former`.
    Doubt,
    /// Shows that the answer is a person: `who`, `classmate`.
    Person,
    /// The one who answers: `you`.
    You,
    /// Opens a phrase that only gives the occasion: `on` in `on the robotics project`.
    Occasion,
    Filler,
}

use Word::*;

const ENGLISH: &[(Word, &str)] = &[
    (
        Want,
        "like likes liked liking want wants wanted wish wishes prefer prefers preferred prefered love enjoy hope rather \
            choose request requests requested desired desire happy comfortable need needs favourite favourites favorite \
            favorites nominate invite interested",
    ),
    (
        Friend,
        "friend friends friendship friendships together teammate teammates groupmate groupmates roommate roommates \
              roomie roomies tablemate tablemates bunkmate bunkmates cabinmate cabinmates housemate housemates buddy \
              buddies mate mates pal pals allies ally companion companions",
    ),
    (
        Company,
        "with partner partners near next beside alongside compatible positive pair paired wishlist neighbour \
               neighbours neighbor neighbors collaborator collaborators collaborate",
    ),
    (Choice, "choice choices preference preferences pref prefs pick picks priority nomination nominations"),
    (Rate, "rate rating ratings rank ranks ranked ranking rankings"),
    (Foe, "foe foes enemy enemies apart objection objections"),
    (
        Against,
        "dislike dislikes disliked avoid avoids avoided avoiding avoidance avoidances separate separated separation \
               separations conflict conflicts exclude excluded exclusion exclusions veto vetoes vetos without unwanted \
               undesired away incompatible incompatibility incompatibilities hate hates refuse unable unwilling unhappy \
               uncomfortable blacklist blocklist clash clashes negative object split",
    ),
    (Not, "not no non never cannot least anti"),
    (Must, "must mandatory required"),
    (
        Doubt,
        "former formerly previous previously prior last past ex old already before earlier ago current currently \
             existing were was did had worked sat less worst worse bad badly poorly difficult difficulty hard trouble \
             problem problems issue issues struggle fight fights argue bully mind different another except instead but \
             against versus vs out off remove leave nobody none neither nor hardly rarely unlikely neg bottom lowest \
             skip drop ban block far distance opposing opposite elsewhere rid replace switch forbidden prohibited than",
    ),
    (
        Person,
        "who whom anyone anybody someone somebody person persons people classmate classmates student students pupil \
              pupils guest guests colleague colleagues coworker coworkers peer peers member members participant \
              participants player players child children kid kids camper campers individual individuals",
    ),
    (You, "you i me"),
    (Occasion, "on in for during at of from this"),
    (
        Filler,
        "a an the to up is are be being am do does would will could can should shall may might ca wo d s m ll re t \
              have has having there any if so yes please kindly list name names named enter write type give select tick \
              check indicate provide specify tell us we let know that which what whose your my our their them they it \
              these those each every all some one two three four five six seven eight nine ten most more much how well \
              best good close closest closely really very strongly especially particularly definitely absolutely ideally \
              possible top only other others following below above as also and or max maximum min minimum optional full \
              email emails e mail address addresses id ids username usernames number nr q question answer selected text \
              work works working sit sits sitting seat seated seating share sharing stay live go play learn study travel get gets \
              along on feel think keep kept put place placed assigned grouped matched teamed team teams group groups \
              table room cabin tent class course section project lab same order first second third fourth fifth sixth \
              seventh eighth ninth tenth scale specific particular additional extra new",
    ),
];

const GERMAN: &[(Word, &str)] = &[
    (
        Want,
        "mag magst mochte mochtest mochten will willst wollen gern gerne lieber liebsten gewunscht gewunschte \
            gewunschter erwunscht wunschst bevorzugt bevorzugte",
    ),
    (
        Friend,
        "freund freunde freundin freundinnen zusammen wunschpartner wunschpartnerin wunschkind wunschkinder \
              zusammenarbeiten zimmerpartner",
    ),
    (Company, "mit neben partner partnerin"),
    (
        Choice,
        "wunsch wunsche wahl erstwunsch zweitwunsch drittwunsch erstwahl zweitwahl drittwahl praferenz praferenzen",
    ),
    (Rate, "bewerte bewertung rang rangfolge"),
    (Foe, "feind feinde"),
    (Against, "trennen getrennt trennung ohne meiden vermeiden ausschluss unerwunscht konflikt konflikte veto ungern"),
    (Not, "nicht nie niemals kein keine keinen keinesfalls anti"),
    (Must, "muss mussen"),
    (Person, "wem wen wer person personen kind kinder schuler mitschuler"),
    (
        Filler,
        "du ich sie in im ins ein eine einer einem der die das dem den von zu bis am auf fall sein sitzen arbeiten \
              gruppe team zimmer tisch klasse deiner deinem deine dein meine wurdest wurde kann kannst soll darf bitte \
              nenne name namen nr beste bester besten erste erster zweite zweiter dritte dritter teilen gleiche",
    ),
];

const FRENCH: &[(Word, &str)] = &[
    (
        Want,
        "aime aimes aimerais aimeriez veux veut voulez voudrais voudriez souhaite souhaites souhaitez souhaitee \
            prefere preferes preferez",
    ),
    (Friend, "amis amies copain copains copine copines ensemble coequipier coequipiers affinite affinites"),
    (Company, "avec binome partenaire partenaires cote"),
    (Choice, "choix voeu voeux vœu vœux souhait souhaits preference preferences"),
    (Foe, "ennemi ennemis"),
    (Against, "eviter separer separe sans conflit conflits incompatible incompatibilite incompatibilites refus"),
    (Not, "pas jamais non"),
    (Must, "doit doivent"),
    (Person, "qui eleve eleves camarade camarades"),
    (
        Filler,
        "ne n tu vous je j a de d du le la les l un une en dans ton votre mon etre travailler mettre groupe equipe \
              table chambre meme nom noms surtout premier deuxieme second troisieme",
    ),
];

const SPANISH: &[(Word, &str)] = &[
    (Want, "quiero quieres quiere gustaria gusta prefiero prefieres preferirias preferido preferidos"),
    (Friend, "amigo amigos amiga amigas juntos"),
    (Company, "con pareja"),
    (Choice, "opcion eleccion preferencia preferencias"),
    (Foe, "enemigo enemigos"),
    (Against, "evitar separar separados sin conflicto conflictos incompatible incompatibles"),
    (Not, "no nunca"),
    (Must, "debe deben"),
    (Person, "quien quienes companero companeros persona personas"),
    (
        Filler,
        "que te me tu el la los las un una en de a al estar ir trabajar sentarte compartir grupo equipo mesa habitacion \
              nombre mas primera segunda tercera",
    ),
];

const PORTUGUESE: &[(Word, &str)] = &[
    (Want, "quero quer queres gostaria gostarias gosta prefere prefiro"),
    (Friend, "amigo amigos amiga amigas juntos"),
    (Company, "com parceiro parceiros"),
    (Choice, "opcao escolha preferencia preferencias"),
    (Foe, "inimigo inimigos"),
    (Against, "evitar separar sem conflito conflitos"),
    (Not, "nao nunca"),
    (Must, "deve devem"),
    (Person, "quem colega colegas pessoa pessoas"),
    (
        Filler,
        "voce o a os as um uma em no na de do da seu sua estar ficar trabalhar sentar grupo equipe equipa mesa nome \
              mais primeira segunda terceira",
    ),
];

const ITALIAN: &[(Word, &str)] = &[
    (Want, "vuoi voglio vorresti vorrei piacerebbe preferisci preferiti"),
    (Friend, "amico amici amica amiche insieme"),
    (Company, "con vicino"),
    (Choice, "scelta preferenza preferenze"),
    (Foe, "nemico nemici"),
    (Against, "evitare separare senza conflitto conflitti incompatibile"),
    (Not, "non mai"),
    (Must, "deve devono"),
    (Person, "chi compagno compagni persona persone"),
    (
        Filler,
        "ti il la un una in nel di da a tuo stare essere lavorare gruppo squadra tavolo stanza nome prima seconda terza",
    ),
];

const DUTCH: &[(Word, &str)] = &[
    (Want, "wil wilt graag liever liefst"),
    (Friend, "vriend vrienden vriendin vriendinnen vriendje vriendjes samen samenwerken"),
    (Company, "met naast bij partner"),
    (Choice, "keuze voorkeur voorkeuren wens wensen"),
    (Foe, "vijand vijanden"),
    (Against, "vermijden scheiden zonder conflict"),
    (Not, "niet nooit geen"),
    (Must, "moet moeten"),
    (Person, "wie leerling leerlingen klasgenoot klasgenoten"),
    (
        Filler,
        "je jij ik zou het de een in van op zitten werken zijn groep groepje team kamer klas naam eerste tweede derde",
    ),
];

/// The words of each language. English comes first.
pub(super) static LANGUAGES: LazyLock<[FxHashMap<&str, Word>; 7]> = LazyLock::new(|| {
    [ENGLISH, GERMAN, FRENCH, SPANISH, PORTUGUESE, ITALIAN, DUTCH].map(|classes| {
        // Reversed, so that a word which is listed twice keeps its first class.
        classes.iter().rev().flat_map(|&(class, words)| words.split(' ').map(move |word| (word, class))).collect()
    })
});

/// Phrases that do not mean what their words do, each with what it is read as.
pub(super) const IDIOMS: &[(&str, &str)] = &[
    ("first and last|first or last|first name and last", "full"),
    ("first name|last name|preferred name|preferred full name", "name"),
    ("first names|last names", "names"),
    ("preferred email|preferred e mail", "email"),
    ("no more than|not more than|no less than|at least|or less", "max"),
    (
        "most to least|best to worst|first to last|most preferred to least preferred|best first|favourite first",
        "in order",
    ),
    ("in no particular order|no particular order|in no order|in any order|order does not matter", "any"),
    (
        "not required|not mandatory|not guaranteed|no guarantee|no guarantees|cannot guarantee|ca not guarantee|cannot promise|\
         ca not promise|no promises|but cannot promise|but no promises",
        "optional",
    ),
    ("not yourself|not list yourself|not include yourself|not including yourself|not select yourself", "others"),
    (
        "not choose yourself|excluding yourself|except yourself|apart from yourself|but yourself|\
         other than yourself",
        "others",
    ),
    (
        "if none|if no one|if nobody|if not|no preference|no preferences|leave blank|leave it blank|leave empty",
        "optional",
    ),
    ("leave this blank|not be shared with|not be shared|fill out", "optional"),
    ("has to|have to", "must"),
    ("must list|must name|must choose|must pick|must select|must enter|must give", "list"),
    ("other team|other group|other table|other room|other class", "another"),
    ("number of|how many|how often|how important|whether|or not", "different"),
    ("your team|my team|your group|my group|your table|your room|same team|same group|same table|same room", "with"),
    ("no go", "avoid"),
    ("cant|dont|doesnt|wont|wouldnt|shouldnt|couldnt", "not"),
    ("mustnt", "must not"),
];

/// The ordinals from first to fifth, and the English ones to tenth.
pub(super) const ORDINALS: [&str; 10] = [
    "first top erste erster erstwunsch erstwahl premier primera primeira prima eerste",
    "second zweite zweiter zweitwunsch zweitwahl deuxieme segunda seconda tweede",
    "third dritte dritter drittwunsch drittwahl troisieme tercera terceira terza derde",
    "fourth",
    "fifth",
    "sixth",
    "seventh",
    "eighth",
    "ninth",
    "tenth",
];

/// Words of which the title of the column of own names has one, besides those of `titles::PERSON`.
pub(super) const OWN: &str = "surname forename firstname lastname fullname nickname username email mail child kid camper \
    attendee respondent login vorname nachname familienname kind schuler schulerin teilnehmer heisst nom prenom eleve courriel \
    nombre apellido apellidos alumno correo nome sobrenome aluno cognome naam voornaam achternaam leerling namn navn imie \
    nazwisko имя фамилия 姓名 名前 氏名 이름";
/// The other words that such a title may have.
pub(super) const OWN_FILLER: &str = "your my own what is s the please enter select type write full first last given family \
    and or address e school university work recipient preferred dein ihr wie du vor und adresse ton votre et de famille \
    complet tu su y completo direccion electronico seu je jouw adres i";
pub(super) const GIVEN_NAME: &str = "first given forename firstname vorname prenom voornaam imie имя";
pub(super) const SURNAME: &str = "last family surname lastname nachname familienname famille apellido apellidos sobrenome cognome achternaam nazwisko фамилия";

/// The titles that forms give the time of an answer, without spaces. The most telling come first.
pub(super) const ANSWER_TIME: &str = "timestamp zeitstempel horodateur horodatage marcatemporal carimbodedatahora \
    informazionicronologiche tijdstempel completiontime fertigstellungszeit heuredefin enddate recordeddate submittedat \
    submitted datesubmitted submissiondate submissiontime starttime startdate datetime date time datum";

/// Words against people that forbid, as `must not` does.
pub(super) const FORBIDDING: &str = "apart separate separated separation separations split away veto vetoes vetos getrennt \
    separer separe separar separados separare scheiden";
/// Words that make a wish of what would be forbidden, besides those that ask what someone wants.
pub(super) const SOFTENING: &str =
    "possible ideally preferably try moglich moglichst posible possivel possibile mogelijk";

/// Words of a caption or a corner cell that say nothing about what the ties mean.
pub(super) const NEUTRAL: &str = "class year grade term spring summer autumn fall winter wave edge edges edgelist list \
    network graph matrix adjacency data dataset sheet table tie ties link links survey results export of the my our in for \
    and names nodes students pupils people actor user row rows column columns col index unnamed ids weights values scores \
    klasse classe clase turma klas";

/// Words in the title of a column of measurements.
pub(in crate::read) const MEASURE: &str = "mark marks score scores gpa points percent percentage average result results exam test iq \
    height weight note noten punkte moyenne nota notas voto voti cijfer cijfers";

/// Words in the titles of other numbers that describe people.
pub(super) const ATTRIBUTE: &str =
    "age year grade class level group team table room alter jahr klasse edad eta leeftijd";
/// Words in the title of a number that says how much a wish counts.
pub(super) const WEIGHT: &str = "weight strength importance gewicht gewichtung poids peso";

/// Words in the titles of columns that an option reads. They only draw a warning.
pub(super) const ATTENDANCE: &str =
    "rsvp attending attend coming confirmed zusage teilnahme presence asistencia asiste presenca presenza aanwezig";
pub(super) const ABSENT: &str = "declined regrets cancelled canceled withdrawn absage abgesagt";
pub(super) const HOUSEHOLD: &str =
    "household family couple party invitation haushalt familie foyer famille familia famiglia gezin";

/// Words in the titles of a table of rooms. `SEATS` also serves for those that a guest takes.
pub(super) const ROOM: &str = "name room rooms table project class team group topic course cabin firm centre center raum \
    zimmer tisch projekt klasse gruppe salle projet classe groupe mesa proyecto clase grupo tavolo tafel kamer klas";
pub(super) const SEATS: &str = "seats capacity size places beds pax headcount adults platze kapazitat anzahl capacite plazas \
    capacidad lugares capacidade posti plaatsen";
pub(super) const MOST: &str = "max maximum most maximal upper";
pub(super) const FEWEST: &str = "min minimum least fewest mindestens lower";
pub(super) const OPTIONAL: &str = "optional";
pub(super) const YES: &str = "yes y x 1 true ja oui si sí sim";

/// Answers to a question of yes or no.
pub(super) const YES_OR_NO: &str = "yes y no n maybe true false ja nein oui non si sí sim";

/// What people write for no one.
pub(super) const NO_ONE: &str = "|-|--|---|?|/|none|no one|no-one|noone|nobody|no|nope|nil|n/a|na|n.a|anyone|anybody|any|\
    no preference|no preferences|not really|not sure|don't mind|i don't mind|don't care|i don't care|no one in particular|\
    niemand|keiner|keine|nein|egal|personne|aucun|aucune|non|nadie|ninguno|ninguna|ninguem|ninguém|nessuno|geen|me da igual|peu importe|\
    tanto faz|indifferente|maakt niet uit";

/// Whether the word is in a list whose words spaces separate.
pub(in crate::read) fn has(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}
