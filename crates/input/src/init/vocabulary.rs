//! The words with which exports name their columns and kinds of tap, in lower case without accents.

use crate::cells::{fold, name_key};

/// For each field, words in English, Spanish, Portuguese, French, German, Italian, Dutch, Turkish,
/// Polish, Latvian, Russian (transliterated), Chinese, Japanese and Korean.
const FIELDS: [(&str, &str); 12] = [
    (
        "time",
        "time date datetime timestamp ts dt hour day fecha hora data horario heure horodatage zeit \
         datum uhrzeit stunde ora tijd tarih saat zaman czas godzina laiks datums vremia \
         时间 時間 日期 日時 時刻 일시",
    ),
    (
        "tap_id",
        "tap transaction trx txn trans record event validation transaccion transacao transazione \
         transaktion transactie islem ier ieraksts 流水号",
    ),
    (
        "card_id",
        "card smartcard token pan uid csn serial media ticket rider passenger customer user account \
         tarjeta usuario cartao bilhete carte badge karte kunde carta tessera seriale kaart kart \
         karta karty talons talona 卡号 卡號 カード 카드",
    ),
    (
        "line_id",
        "line route service srvc svc linea ruta servicio linha ligne linie lijn hat linia marsruts \
         marshrut 线路 路线 路線 系統 노선",
    ),
    (
        "direction",
        "direction dir bound sentido sens richtung direzione verso richting yon kierunek virziens \
         napravlenie 方向 上下行",
    ),
    (
        "vehicle_id",
        "vehicle veh bus coach car fleet plate vehiculo interno coche patente unidad veiculo onibus \
         prefixo vehicule fahrzeug wagen veicolo vettura mezzo voertuig arac plaka pojazd garnr \
         bort 车辆 车牌 车号 車両 차량",
    ),
    (
        "stop_id",
        "stop station stn parada paradero estacion ponto estacao arret gare haltestelle fermata \
         stazione halte durak istasyon przystanek pietura ostanovka 站点 车站 站名 停留所 정류장",
    ),
    ("lat", "lat latitude latitud latitudine breite enlem fi y shirota 纬度 緯度 위도"),
    ("lon", "lon lng long longitude longitud longitudine lange boylam la x dolgota 经度 経度 경도"),
    ("kind", "kind type action tipo typ art tip veids 类型 種別"),
    ("alight_stop_id", ""),
    (
        "riders",
        "riders passengers pax persons pasajeros passageiros voyageurs personen passeggeri 人数",
    ),
];

/// Words that only say that a column holds an id.
const ID_WORDS: &str = "id no nr nro num number numero nummer code cod codigo kod ref de 编号";
/// Words for what is told about a thing, as against the thing.
const ATTRIBUTES: &str = "name nombre nome nom nos desc description descrizione type tipo typ \
    category class amount fare balance value money count seq sequence distance message date time";
const ALIGHTING: &str = "alight alighting exit dest destination end off to out bajada destino \
    descente ausstieg ziel discesa uitstap inis 下车 降車 하차";
/// Times other than that of the event.
const BOOKKEEPING: &str = "settle settlement close closing posted posting upload uploaded received \
    processed processing created updated expiry business accounting liquidacion proceso 结算";

const EXITS: &str = "out off exit checkout tapout tapoff alight alighting salida bajada saida \
    desembarque sortie descente ausstieg uscita uit uitstap cikis 出站 下车 하차";
const ENTRIES: &str = "in on entry enter checkin tapin tapon board boarding entrada subida embarque \
    entree montee einstieg entrata instap giris 入站 进站 上车 승차";
const NOT_RIDES: &str = "topup top reload recharge refund void declined denied cancelled inspection \
    recarga carga anulacion rechargement aufladung storno ricarica dolum 充值";
const OUTWARD: &str = "forth forward outbound out ida aller hin andata heen gidis 上行";
const RETURN: &str =
    "back backward inbound in return vuelta volta retour ruck ritorno terug donus 下行";

/// GTFS route types, basic and extended, with the starts of words for them.
const MODES: [(&[i32], &str); 6] = [
    (&[0, 900], "tram tranv strassenbahn"),
    (&[1, 400, 401], "metro subway subte"),
    (&[2, 100, 109], "rail train tren"),
    (&[3, 700, 704], "bus autobus onibus otobus"),
    (&[4, 1000, 1200], "ferry boat vapur"),
    (&[11, 800], "trol filobus obus"),
];

/// Every word for a column, by which a header is told from a title.
pub(super) fn column_words() -> Vec<String> {
    let words = FIELDS.iter().flat_map(|(field, words)| words.split_whitespace().chain([*field]));
    words.filter(|word| word.len() > 2).map(String::from).collect()
}

/// A name or a value, as its words.
pub(super) struct Words {
    words: Vec<String>,
    key: String,
}

impl Words {
    /// Splits at punctuation, and between the humps of `ValidTalonaId`.
    pub(super) fn of(text: &str) -> Self {
        let mut spaced = String::new();
        let mut previous = ' ';
        for c in text.chars() {
            if c.is_uppercase() && (previous.is_lowercase() || previous.is_numeric()) {
                spaced.push(' ');
            }
            spaced.push(if c.is_alphanumeric() { c } else { ' ' });
            previous = c;
        }
        Self {
            words: fold(&spaced).split_whitespace().map(String::from).collect(),
            key: name_key(text),
        }
    }

    /// Scripts without spaces have their words inside longer ones.
    fn has(&self, word: &str) -> bool {
        self.words.iter().any(|own| own == word) || !word.is_ascii() && self.key.contains(word)
    }

    fn has_any(&self, list: &str) -> bool {
        list.split_whitespace().any(|word| self.has(word))
    }

    /// How much the name speaks for a field, from 0 to 100.
    pub(super) fn likeness(&self, field: &str) -> f64 {
        let tides = [("tap_id", "transactionid"), ("card_id", "tokenid"), ("kind", "fareaction")];
        if self.key == name_key(field) || tides.contains(&(field, &self.key)) {
            return 100.0;
        }
        let vocabulary_of = if field == "alight_stop_id" { "stop_id" } else { field };
        let list =
            FIELDS.iter().find(|(name, _)| *name == vocabulary_of).map_or("", |found| found.1);
        let core = self.words.iter().filter(|word| !ID_WORDS.split(' ').any(|id| id == *word));
        let core = core.map(String::as_str).collect::<String>();
        let of_word = |word: &str| match word {
            _ if core == word || self.key == word => 60.0,
            _ if self.has(word) => 40.0,
            _ if word.len() >= 4 && self.key.contains(word) => 25.0,
            _ => 0.0,
        };
        let likeness = list.split_whitespace().map(of_word).fold(0.0, f64::max);
        match field {
            "tap_id" if core.is_empty() && !self.words.is_empty() => 50.0,
            "stop_id" if self.has_any(ALIGHTING) => 0.0,
            "alight_stop_id" if !self.has_any(ALIGHTING) => 0.0,
            _ if field.ends_with("_id") && self.has_any(ATTRIBUTES) => likeness / 3.0,
            _ => likeness,
        }
    }

    pub(super) fn is_of_alighting(&self) -> bool {
        self.has_any(ALIGHTING)
    }

    pub(super) fn is_bookkeeping(&self) -> bool {
        self.has_any(BOOKKEEPING)
    }

    pub(super) fn means_exit(&self) -> bool {
        self.has_any(EXITS)
    }

    pub(super) fn means_entry(&self) -> bool {
        self.has_any(ENTRIES)
    }

    pub(super) fn means_no_ride(&self) -> bool {
        self.has_any(NOT_RIDES)
    }

    /// 0 for the way out and 1 for the way back.
    pub(super) fn direction(&self) -> Option<usize> {
        [OUTWARD, RETURN].iter().position(|list| self.has_any(list))
    }

    /// Whether a value calls itself a line, as `Line 5` does.
    pub(super) fn names_a_line(&self) -> bool {
        self.has_any("line linea linha ligne linie 号线")
    }

    pub(super) fn names_mode(&self, route_type: i32) -> bool {
        let starts = MODES.iter().filter(|(types, _)| types.contains(&route_type));
        let mut starts = starts.flat_map(|(_, starts)| starts.split(' '));
        starts.any(|start| self.words.iter().any(|word| word.starts_with(start)))
    }
}
