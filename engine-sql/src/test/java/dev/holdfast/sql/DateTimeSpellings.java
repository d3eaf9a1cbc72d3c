package dev.holdfast.sql;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;

/** Makes up spellings of dates, times, zones and intervals. Many are damaged on purpose. */
final class DateTimeSpellings {
    private final Random random;

    DateTimeSpellings(long seed) {
        this.random = new Random(seed);
    }

    String timestamp() {
        List<String> parts = new ArrayList<>(List.of(date()));
        if (chance(80)) {
            parts.add(clock());
        }
        if (chance(60)) {
            parts.add(zone());
        }
        return damaged(joined(parts));
    }

    String time() {
        List<String> parts = new ArrayList<>();
        if (chance(25)) {
            parts.add(date());
        }
        parts.add(clock());
        if (chance(40)) {
            parts.add(zone());
        }
        return damaged(joined(parts));
    }

    String zone() {
        return switch (random.nextInt(4)) {
            case 0 ->
                    pick("+ -")
                            + pick("0 1 05 8 15 16 530 0800 0960 5:30 05:45:10 1:60 12345 3: 1.5");
            case 1 ->
                    pick(
                            "America/New_York europe/oslo Asia/Kolkata Australia/Lord_Howe Etc/GMT+5 Japan US/Eastern Mars/Olympus UTC+3 gmt-5:30 abc4def xyz20 ROC");
            default ->
                    pick(
                            "Z zulu UTC GMT PST PDT EST CST CDT CET CEST MET WET EET IST BST MSK MSD AEST HST NZDT SGT KST VET YEKT LMT HKT WIB XYZ");
        };
    }

    String interval() {
        if (chance(25)) {
            return damaged(duration());
        }
        StringJoiner text = new StringJoiner(" ", chance(10) ? "@ " : "", chance(10) ? " ago" : "");
        for (int i = random.nextInt(3); i >= 0; i--) {
            String sign = chance(25) ? pick("- +") : "";
            text.add(
                    sign
                            + switch (random.nextInt(8)) {
                                case 0 -> quantity();
                                case 1 -> pick("0 1 25 178956971") + "-" + pick("0 2 11 12");
                                case 2, 3 ->
                                        pick("0 1 25 90 2562047789")
                                                + ":"
                                                + pick("0 05 59 60 30.5 30:69 10:60 1:2.25 :");
                                default ->
                                        quantity()
                                                + (chance(80) ? " " : "")
                                                + pick(
                                                        "us usecond microseconds ms msecs milliseconds s sec seconds m mm min minutes h hr hours d day days w weeks mon months qtr y yr years dec decades c centuries mil millenniums dow fortnight");
                            });
        }
        return damaged(text.toString());
    }

    String pick(String choices) {
        String[] words = choices.split(" ", -1);
        return words[random.nextInt(words.length)];
    }

    private String duration() {
        StringBuilder text = new StringBuilder("P");
        if (chance(30)) {
            text.append(pick("0001-02-03 00010203 1-2 5 00010203.5 1.5-2-3 "));
            return text.append(pick("T04:05:06 T040506 T4:5 T7 T040506.5 T1H ")).toString();
        }
        for (char designator : "YMWDTHMS".toCharArray()) {
            if (designator == 'T' ? chance(85) : chance(35)) {
                text.append(designator == 'T' ? "" : (chance(15) ? "-" : "") + quantity())
                        .append(designator);
            }
        }
        return text.toString();
    }

    private String quantity() {
        return chance(90)
                ? pick("0 1 2 12 45 100 1.5 0.25 .5 3. 1.0000005 2.333333")
                : pick("2147483647 2147483648 99999999999999999999 1e2");
    }

    private String date() {
        String year = pick("1999 2024 2012 1987 2023 2050 99 05 69 70 00 0000 12345");
        String month = chance(90) ? pick("01 1 02 03 07 11 12") : pick("0 13");
        String day = chance(85) ? pick("08 8 03 10 13 28") : pick("0 29 31 32");
        String name = pick("Jan january FEB Mar jul Sept December Janu");
        String separator = chance(75) ? pick("- - / .") : " ";
        return switch (random.nextInt(12)) {
            case 0, 1, 2 -> String.join(separator, year, month, day);
            case 3 -> String.join(separator, month, day, year);
            case 4 -> String.join(separator, day, name, year);
            case 5 -> String.join(separator, name, day, year);
            case 6 -> String.join(separator, year, name, day);
            case 7 -> name + " " + day + pick(", ,") + " " + year;
            case 8 -> year + month + day;
            case 9 -> year + separator + pick("008 060 366 367");
            case 10 -> pick("J j julian JD") + pick("2451187 2460000.25 2451187-08");
            default ->
                    chance(70)
                            ? name + " " + day + " " + clock() + " " + year
                            : pick("epoch infinity -infinity +infinity");
        };
    }

    private String clock() {
        String hour = chance(90) ? pick("0 01 02 04 4 12 13 23") : pick("24 25");
        String minute = chance(90) ? pick("00 05 30 5 59") : pick("60 345");
        String second = chance(80) ? pick("00 06 59") : pick("60 61 6");
        String fraction = chance(30) ? pick(".5 .567 .1234565 .9999999 .") : "";
        String clock =
                switch (random.nextInt(8)) {
                    case 0, 1 -> hour + ":" + minute + fraction;
                    case 2 -> hour + minute + second + fraction;
                    case 3 -> chance(80) ? hour + minute : "allballs";
                    default -> hour + ":" + minute + ":" + second + fraction;
                };
        return chance(15) ? clock + (chance(50) ? " " : "") + pick("am PM") : clock;
    }

    private String joined(List<String> parts) {
        if (chance(25)) {
            parts.add(
                    random.nextInt(parts.size() + 1),
                    pick("Fri monday weds BC AD at on DST T y pm 1999"));
        }
        if (chance(10)) {
            Collections.shuffle(parts, random);
        }
        StringBuilder text = new StringBuilder();
        for (String part : parts) {
            text.append(text.isEmpty() ? "" : chance(80) ? " " : pick("T , _ \t ")).append(part);
        }
        return text.toString();
    }

    private String damaged(String text) {
        if (!chance(20)) {
            return text;
        }
        int at = random.nextInt(text.length());
        return text.substring(0, at)
                + (chance(20) ? " " : pick("- + : . / , 0 7 T é  "))
                + text.substring(at + random.nextInt(2));
    }

    private boolean chance(int percent) {
        return random.nextInt(100) < percent;
    }
}
