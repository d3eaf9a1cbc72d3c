package dev.holdfast.core.type;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What an abbreviation such as {@code CEST} means. Most are one offset, whatever the season. A few,
 * such as {@code MSK}, have meant different offsets over the years.
 *
 * @param summer whether it names summer time, after which the word DST makes no sense
 */
record ZoneAbbreviation(ZoneOffsets offsets, boolean summer) {
    /**
     * The abbreviations that PostgreSQL knows in every session. Each is seconds east of UTC, with a
     * star for summer time, or else the zone whose history gives its meaning.
     */
    private static final String STANDARD_ENTRIES =
            """
            acdt=*37800 acsst=*37800 acst=34200 act=-18000 acwst=31500 adt=*-10800 aedt=*39600
            aesst=*39600 aest=36000 aft=16200 akdt=*-28800 akst=-32400 almst=*25200 almt=21600
            amst=Asia/Yerevan amt=-14400 anast=Asia/Anadyr anat=Asia/Anadyr
            arst=America/Argentina/Buenos_Aires art=America/Argentina/Buenos_Aires ast=-14400
            awsst=*32400 awst=28800 azost=*0 azot=-3600 azst=Asia/Baku azt=Asia/Baku bdst=*7200
            bdt=21600 bnt=28800 bort=28800 bot=-14400 bra=-10800 brst=*-7200 brt=-10800
            bst=*3600 btt=21600 cadt=*37800 cast=34200 cct=28800 cdt=*-18000 cest=*7200 cet=3600
            cetdst=*7200 chadt=*49500 chast=45900 chut=36000 ckt=Pacific/Rarotonga clst=*-10800
            clt=America/Santiago cot=-18000 cst=-21600 cxt=25200 davt=Antarctica/Davis
            ddut=36000 easst=Pacific/Easter east=Pacific/Easter eat=10800 edt=*-14400
            eest=*10800 eet=7200 eetdst=*10800 egst=*0 egt=-3600 est=-18000 fet=10800
            fjst=*46800 fjt=43200 fkst=Atlantic/Stanley fkt=Atlantic/Stanley fnst=*-3600
            fnt=-7200 galt=-21600 gamt=-32400 gest=Asia/Tbilisi get=Asia/Tbilisi gft=-10800
            gilt=43200 gmt=0 gyt=America/Guyana hkt=28800 hst=-36000 ict=25200 idt=*10800
            iot=Indian/Chagos irkst=Asia/Irkutsk irkt=Asia/Irkutsk irt=12600 ist=7200 jayt=32400
            jst=32400 kdt=*36000 kgst=*21600 kgt=Asia/Bishkek kost=Pacific/Kosrae
            krast=Asia/Krasnoyarsk krat=Asia/Krasnoyarsk kst=32400 lhdt=Australia/Lord_Howe
            lhst=37800 ligt=36000 lint=Pacific/Kiritimati lkt=Asia/Colombo magst=Asia/Magadan
            magt=Asia/Magadan mart=-34200 mawt=Antarctica/Mawson mdt=*-21600 mest=*7200
            mesz=*7200 met=3600 metdst=*7200 mez=3600 mht=43200 mmt=23400 mpt=36000 msd=*14400
            msk=Europe/Moscow mst=-25200 must=*18000 mut=14400 mvt=18000 myt=28800 ndt=*-9000
            nft=-12600 novst=Asia/Novosibirsk novt=Asia/Novosibirsk npt=20700 nst=-12600
            nut=Pacific/Niue nzdt=*46800 nzst=43200 nzt=43200 omsst=Asia/Omsk omst=Asia/Omsk
            pdt=*-25200 pet=-18000 petst=Asia/Kamchatka pett=Asia/Kamchatka pgt=36000 pht=28800
            pkst=*21600 pkt=18000 pmdt=*-7200 pmst=-10800 pont=39600 pst=-28800 pwt=32400
            pyst=*-10800 pyt=America/Asuncion ret=14400 sadt=*37800 sast=7200 sct=14400
            sgt=Asia/Singapore taht=-36000 tft=18000 tjt=18000 tkt=Pacific/Fakaofo
            tmt=Asia/Ashgabat tot=46800 trut=36000 tvt=43200 uct=0 ulast=*32400
            ulat=Asia/Ulaanbaatar ut=0 utc=0 uyst=*-7200 uyt=-10800 uzst=*21600 uzt=18000
            vet=America/Caracas vlast=Asia/Vladivostok vlat=Asia/Vladivostok
            volt=Europe/Volgograd vut=39600 wadt=*28800 wakt=43200 wast=25200 wat=3600
            wdt=*32400 wet=0 wetdst=*3600 wft=43200 wgst=*-7200 wgt=-10800 xjt=21600
            yakst=Asia/Yakutsk yakt=Asia/Yakutsk yapt=36000 yekst=*21600 yekt=Asia/Yekaterinburg
            z=0 zulu=0
            """;

    private static final Map<String, String> STANDARD = entries(STANDARD_ENTRIES);

    /** The meanings that have been looked up. Only words of the two tables get in. */
    private static final Map<String, ZoneAbbreviation> FOUND = new ConcurrentHashMap<>();

    /** The meaning of a lower-case word that does not depend on the session. */
    static @Nullable ZoneAbbreviation standard(String word) {
        String meaning = STANDARD.get(word);
        if (meaning == null) {
            return null;
        }
        return FOUND.computeIfAbsent(
                word,
                key -> {
                    if (!meaning.contains("/")) {
                        return of(meaning, ZoneOffset.UTC);
                    }
                    ZoneId zone = ZoneId.of(meaning);
                    String history = Histories.find(zone, word);
                    return new ZoneAbbreviation(
                            history == null
                                    ? new ZoneOffsets.Region(zone)
                                    : History.of(history, zone),
                            false);
                });
    }

    /** The session's zone has the first say: in Shanghai, CST is China's time. */
    static @Nullable ZoneAbbreviation inSession(String word, ZoneId session) {
        // UTC is common in data and means one thing everywhere, so it does not load the histories.
        boolean universal = word.equals("z") || word.equals("utc");
        String history =
                universal || session instanceof ZoneOffset ? null : Histories.find(session, word);
        return history == null
                ? standard(word)
                : FOUND.computeIfAbsent(session.getId() + " " + word, key -> of(history, session));
    }

    /** What a zone called its offset at some time. Empty if it had no word for it. */
    static String inUse(ZonedDateTime time) {
        String[] history =
                Labels.BY_ZONE
                        .getOrDefault(time.getZone().getId(), Map.of())
                        .getOrDefault(Integer.toString(time.getOffset().getTotalSeconds()), "")
                        .split(",", -1);
        int at = 0;
        while (at + 2 < history.length && Long.parseLong(history[at + 1]) <= time.toEpochSecond()) {
            at += 2;
        }
        return history[at];
    }

    int latestOffset() {
        return offsets.atInstant(Integer.MAX_VALUE);
    }

    private static ZoneAbbreviation of(String meanings, ZoneId zone) {
        return meanings.contains(",")
                ? new ZoneAbbreviation(History.of(meanings, zone), false)
                : new ZoneAbbreviation(
                        new ZoneOffsets.Fixed(Integer.parseInt(meanings.replace("*", ""))),
                        meanings.startsWith("*"));
    }

    private static Map<String, String> entries(String text) {
        Map<String, String> entries = new HashMap<>();
        for (String entry : text.strip().split("\\s+", -1)) {
            int equals = entry.indexOf('=');
            entries.put(entry.substring(0, equals), entry.substring(equals + 1));
        }
        return entries;
    }

    /**
     * The offsets that a zone has called by one abbreviation, by the second at which each began.
     */
    private record History(ZoneOffsets zone, NavigableMap<Long, Integer> offsets)
            implements ZoneOffsets {
        static History of(String meanings, ZoneId zone) {
            String[] numbers = meanings.replace("*", "").split(",", -1);
            NavigableMap<Long, Integer> offsets = new TreeMap<>();
            for (int i = 0; i < numbers.length; i += 2) {
                offsets.put(
                        i == 0 ? Long.MIN_VALUE : Long.parseLong(numbers[i - 1]),
                        Integer.parseInt(numbers[i]));
            }
            return new History(new Region(zone), offsets);
        }

        @Override
        public int atInstant(long second) {
            return Objects.requireNonNull(offsets.floorEntry(second)).getValue();
        }

        @Override
        public int atLocal(long second) {
            return atInstant(second - zone.atLocal(second));
        }

        @Override
        public boolean isFixed() {
            return false;
        }
    }

    /** The abbreviations of each zone, which the JVM's zone data lacks. Read on first use. */
    private static final class Histories {
        private static final Map<String, Map<String, String>> BY_ZONE =
                read("zone-abbreviations.txt");

        static @Nullable String find(ZoneId zone, String word) {
            return BY_ZONE.getOrDefault(zone.getId(), Map.of()).get(word);
        }
    }

    /** What each zone has called each of its offsets. Read on first use. */
    private static final class Labels {
        private static final Map<String, Map<String, String>> BY_ZONE = read("zone-labels.txt");
    }

    private static Map<String, Map<String, String>> read(String file) {
        InputStream resource =
                Objects.requireNonNull(ZoneAbbreviation.class.getResourceAsStream(file));
        try (BufferedReader reader =
                new BufferedReader(new InputStreamReader(resource, StandardCharsets.US_ASCII))) {
            return reader.lines()
                    .filter(line -> !line.startsWith("#"))
                    .map(line -> line.split(" ", 2))
                    .collect(Collectors.toMap(line -> line[0], line -> entries(line[1])));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
