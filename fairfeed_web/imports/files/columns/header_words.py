"""The words of headers, folded, in Catalan, Dutch, English, Finnish, French, German, Italian, Polish, Portuguese and
Spanish. Within a field, an earlier word is a better sign. One that ends in * may go on, as in a compound.
"""

SIGNS = {
    "id": """id identifier identificador identifiant identificativo identyfikator tunniste tunnus kennung codigo codi
        codice code kod reference referencia ref number nummer plannummer numero numer nro nr num no n""",
    "title": """title titel titulo titol titolo titre tytul otsikko intitule uberschrift denominacion denominazione
        designacao libelle bezeichnung nazwa nimi naam nome nombre nom name""",
    "description": """descri* beschreibung* omschrijving* beschrijving* opis* kuvaus* body details detalle detalhe*
        text texts texto testo texte tekst teksti tresc summary resumen resumo resume resum sintesi samenvatting
        toelichting begrundung tiivistelma content contenu inhalt abstract teaser
        kurzbeschreibung kurztext zusammenfassung streszczenie""",
    "topics": """categor* kategor* topic topics thema* theme themes themen* tema temas temes temi temat* teema* aihe*
        taxonom* rubri* tags tag eje eixo sector setor ambito ambit""",
    "cost": """cost costs coste* costo* costi cout* custo* kosten* koszt* kustannu* price preis precio preco prezzo
        prijs prix cena hinta budget budzet* budjetti presupuesto pressupost orcamento begroting amount betrag bedrag
        importe import importo montant montante monto valor kwota wartosc inversion investimento verba""",
    "district": """district* distrito* distretto stadtteil* stadtbezirk* bezirk* ortsteil* quartier* barrio* barri
        bairro* freguesia* osiedl* dzielnic* stadsdeel wijk* buurt* kaupunginosa* suurpiiri* arrondissement*
        neighbo* ward wards borough* comuna colonia municipio circoscrizione secteur zone zona rejon obszar alue gebied
        regiao region scope area""",
    "link": "link url lien enlace enllac ligacao linkki website path permalink",
    "submitted": """submitted published created eingereicht* erstellt* ingediend zgloszenia zlozenia luotu julkaistu
        date datum fecha data paivamaara pvm""",
    "comments": "comments comment kommentar* comentari* commentaires commenti komentarz* reacties kommentit",
    "eligible": """eligible elegible elegivel ammissibile ammissibilita admisible recevable feasib* viabil*
        factibilidad fattibilita haalbaar* state status estado estat statut etat stato situacao tila ocena
        avancement stav""",
    "latitude": "latitude latitud latitudine lat breitengrad breedtegraad leveysaste coord* koordina* wspolrzedne",
    "longitude": "longitude longitud longitudine lon lng langengrad lengtegraad pituusaste",
}
PROPOSAL = """project* projet* projekt* proyecto* projeto* progett* proposal* proposition* propuesta* propost* voorstel*
    vorschlag* idea* idee* ideia* ehdotu* hankkeen zadani* wniosk* obra iniciativ* initiativ* iniziativ* inicjatyw*"""
SUMMARY = """summary abstract teaser short brief resumen resumo resume resum breve corta curta courte sintesi kurz*
    zusammenfassung samenvatting korte skrocon* krotki streszczenie tiivistelma"""
# Beside “latitude” or “coordinates”, these say nothing.
PLACE = """geo geom geometry geometria geolocation geoloc gps wgs84 wgs location locations loc position point points
    place places map marker markers center centre centroid shape 2d ubicacion localisation standort lokalizacja"""
# These say nothing of what a column holds.
FILLERS = f"""a al am at d da das de del dell della der des di do dos du el en het in l la le of on the van
    {PROPOSAL} total global count anzahl estim* geschatzt*
    szacunkow* stimato previst* creation creacion creacio creazione criacao depot submission submissao envio
    laureat gagnant presentacion presentacio presentazione publication publicacion"""
# With one of these, a column is about money but holds no amounts.
NO_AMOUNT = """year jahr annee exercice ano anno rok jaar vuosi centre center centro stelle kostenstelle* kostenart*
    kostentrager* kostenplaats type typ tipo line ligne source fonte fuente account konto"""
# A column with one of these is never guessed: it is about people, votes or attachments.
NEVER = """author* autor* auteur* user* usuari* utente utilisateur* utilizador* benutzer* nutzer* verfasser*
    antragsteller* einreicher* proposer* proponent* proposant* porteur* deposant* submitter* applicant* solicitante*
    promotor* creator* owner* wnioskodaw* lider* indiener* tekija* ehdottaja* contact* kontakt* responsa*
    prenom vorname nachname surname first last firstname lastname apellido* cognom* nazwisko imie voornaam achternaam
    etunimi sukunimi mail email correo correu courriel phone tel telefon* telephone address adress* adres direccion
    indirizzo endereco morada adreca osoite by por par vote votes votos voti stimmen glosow stemmen supports apoyos
    image* imagen* imatge photo* foto* bild picture pdf video attachment* document* machine"""
