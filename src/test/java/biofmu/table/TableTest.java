package biofmu.table;

import static java.lang.Double.NaN;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.InputException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In the tables below, ~ ends a line. */
class TableTest {
    @TempDir
    private Path folder;

    private Table read(String text, String option) throws IOException {
        ReadOptions options = option == null ? ReadOptions.DEFAULT
                : ReadOptions.DEFAULT.with(option.split("=")[0], option.split("=")[1]);
        return Table.read(Files.writeString(folder.resolve("log.csv"), text.replace('~', '\n')), options);
    }

    private static double[] numbers(String text) {
        return Arrays.stream(text.split(" ")).mapToDouble(Double::parseDouble).toArray();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '!', quoteCharacter = '`', textBlock = """
        pH~7,01~7,2                                    !               ! ph  ! 7.01 7.2
        pH~NA~7.2~7.3                                  !               ! pH  ! NaN 7.2 7.3
        a,b~1,2~3,4                                    !               ! b   ! 2 4
        7,01~7,2                                       ! decimal=comma ! 1   ! 7.01 7.2
        7,01~7,2                                       ! separator=,   ! 2   ! 1 2
        a;b~1;1,234~2;2,5                              !               ! b   ! 1.234 2.5
        a;b~0,5;1,234~2;2,500                          !               ! b   ! 1.234 2.5
        a;b~1;1,234~2;2,500                            ! decimal=point ! b   ! 1234 2500
        a;b~1;1.234~2;1.000,5~3;1.234.567              !               ! b   ! 1234 1000.5 1234567
        a;b~0,5;987~1,5;1.024                          !               ! b   ! 987 1024
        a,b~1,"1,234.5"~2,"1,234"~3,1 234~4,1'234.5    !               ! b   ! 1234.5 1234 1234 1234.5
        a,b~1,\u22122.5E+1~2,+.5~3,TRUE                !               ! b   ! -25 0.5 1
        a,b~1,-999.0~2,n.d.~3,4                        ! missing=-999|n.d. ! b ! NaN NaN 4
        sep=;~a;b~1;2~3;4                              !               ! b   ! 2 4
        Log~2024-01-05~Serial,12~a,b~1,2~3,4           !               ! b   ! 2 4
        `# a b~1   2.5~  3 4.5`                        !               ! b   ! 2.5 4.5
        a,b~1,2~# restart~a,b~3,4~~Mean,3              !               ! b   ! 2 4
        a,b~start,2~3,4~5,6                            !               ! b   ! 2 4 6
        a,b,note~1,2,"two~lines, ""quoted""\"~3,4      !               ! b   ! 2 4
        D,d,Gas Flow~1,2,3~4,5,6                       !               ! d   ! 2 5
        D,d,Gas Flow~1,2,3~4,5,6                       !          ! gas_flow ! 3 6
        a,b~s,g/L~1,2~3,4                              !          ! B (g/l)  ! 2 4
        a,b~x,y~1,2~3,4                                ! header-line=1 ! b   ! 2 4
        day,1,2~0,5,6~1,7,8                            !               ! 2   ! 6 8
        day,1,2~0,5,6~1,7,8                            !               ! #2  ! 5 7
        """)
    void columns(String text, String option, String column, String expected) throws IOException {
        assertArrayEquals(numbers(expected), read(text, option).column(column));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '!', quoteCharacter = '`', textBlock = """
        Time (h),y~0.07,1~1,2                                      !                ! 252 3600
        time_min,y~1,1~2,2                                         !                ! 60 120
        t,y~d,g/L~1,1~2,2                                          !                ! 86400 172800
        T [°C],time [s],y~35,1,1~35,2,2                            !                ! 1 2
        n,x,y~1,5,1~2,6,2                                          ! time-unit=min  ! 60 120
        when,y~01/02/2024,1~01/03/2024,2                           ! date-order=mdy ! 0 86400
        when,y~01/02/2024,1~01/03/2024,2                           ! date-order=dmy ! 0 2505600
        when,y~1/12/24 11:00 PM,1~1/13/24 12:30 AM,2               !                ! 0 5400
        when,y~24/01/13,1~24/01/14,2                               ! date-order=ymd ! 0 86400
        when;y~28-Feb-2024;1~March 1, 2024;2                       !                ! 0 172800
        Date,Time,y~2024-01-01,23:59:59.5,1~2024-01-02,00:00:01,2  !                ! 0 1.5
        Year,Month,Day,Hour,y~2024,2,28,23,1~2024,2,29,1,2         !                ! 0 7200
        at,y~2024-10-27T02:30+02:00,1~2024-10-27T02:10+0100,2      !                ! 0 2400
        at,y~2024-10-27 02:30,1~2024-10-27 02:10,2         ! time-zone=Europe/Berlin ! 0 2400
        time,y~23:59:00,1~00:01:00,2                               !                ! 86340 86460
        time,y~01:30,1~02:00,2                                     ! time-unit=min  ! 90 120
        time [s],y~9,2~5,1                                         !                ! 5 9
        time [s],y~1,1~3,4~2,2~2,3                                 ! time-order=sort ! 1 2 2 3
        """)
    void times(String text, String option, String expected) throws IOException {
        TimeSeries series = read(text, option).timeSeries();
        assertArrayEquals(numbers(expected), series.seconds());
        assertArrayEquals(Arrays.copyOf(numbers("1 2 3 4"), series.seconds().length), series.column("y"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '!', quoteCharacter = '`', textBlock = """
        time [s],y~1,2~~2,high~3,4                  ! line 4, column 'y': 'high' is not a number
        time [s],y~1,2~2,1e999                      ! '1e999' is not a number
        time [s],y~1,2~2,1.2.3                      ! '1.2.3' is not a number
        time [s],yy~1,2                             ! the nearest is 'yy'
        time [s],y,y~1,2,3                          ! may be column 2
        time [s];y~1;1,234~2;2,500                  ! --decimal
        time [s];y~1;1.234~2;2.500                  ! --decimal
        time [s];y~0,5;1.234~2;2.500                ! --decimal
        7,01~7,2                                    ! one number or two
        y, raw~7,01~7,2                             ! one number or two
        time [s],y~1,7,01~2,7,02                    ! line 2 has 3 cells under 2 headings
        time [s],note,y~1,,7,01~2,,7,02             ! line 2 has 4 cells under 3 headings
        time[s] x y~1 2 3~2 3~3 4 5                 ! spaces do not show which is missing
        time [s],y,note~1,2,"open~2,3,~3,4,         ! line 2 opens a quote
        time,y~1,2~2,3                              ! --time-unit
        time [m],y~1,2~2,3                          ! --time-unit
        time,y~10:30,2~10:31,3                      ! hours:minutes or minutes:seconds
        time,y~1 h,2~2 h,3                          ! line 2, column 'time': '1 h'
        x,y~1,2~2,3                                 ! name one with --time
        at,y~01/02/2024,1~02/02/2024,2              ! --date-order
        at,y~13/02/2024,1~02/14/2024,2              ! has the month first
        at,y~2024-02-28,1~2024-02-30,2              ! line 3, column 'at': '2024-02-30'
        at,y~2024-02-28 10:00Z,1~2024-02-28 11:00,2 ! lacks an offset
        Year,Month,Day,y~2023,2,28,1~2023,2,29,2    ! line 3: year 2023, month 2 has no day 29
        time [s],y~1,2~~3,4~2,5                     ! line 5: the time goes back
        time [s],y                                  ! no row with a number
        ~                                           ! the file is empty
        """)
    void refusalsNameTheFileAndTheCause(String text, String cause) {
        String message = assertThrows(InputException.class, () -> {
            Table table = read(text, null);
            table.column("y");
            table.timeSeries();
        }).getMessage();
        assertTrue(message.contains(cause) && message.indexOf("log.csv") == message.lastIndexOf("log.csv")
                && message.contains("log.csv"), message);
    }

    @Test
    void notesSayWhatWasSkipped() throws IOException {
        Table table = read("Run 4~at,y~2024-01-01,1~NA,2~2024-01-02,~2024-01-02,4~End of report", null);
        TimeSeries series = table.timeSeries();
        assertArrayEquals(new double[] {1, NaN, 4}, series.column("y"));
        assertEquals(LocalDateTime.of(2024, 1, 1, 0, 0), series.start().orElseThrow());
        assertEquals(List.of("skipped 1 line above the table",
                "skipped 1 line below the table, from line 7 ('End of report')", "skipped 1 row without a time",
                "kept 1 row with the same time as the row before"), table.notes());
    }

    @Test
    void anAssumedDecimalPointIsNoted() throws IOException {
        Table table = read("a\tb~1\t7.012~2\t7.013", null);
        assertArrayEquals(numbers("7.012 7.013"), table.column("b"));
        assertTrue(table.notes().get(0).contains("--decimal"));
    }

    @Test
    void aLateCellSettlesTheEarlierOnes() throws IOException {
        Table table = read("at;y~" + "01/02/2024;1,250~".repeat(40_000) + "01/13/2024;1.5", null);
        assertEquals(1250, table.column("y")[39_999]);
        assertEquals(11 * 86400, table.timeSeries().seconds()[40_000]);
    }

    @Test
    void someColumnsCanBeReadAlone() throws IOException {
        assertFalse(read("year,a,b~1,2,3", null).hasTime());
        Path file = Files.writeString(folder.resolve("wide.csv"), "a,b,time [h],c\n1,2,3,4\n5,6,7,8\n");
        TimeSeries series = Table.read(file, ReadOptions.DEFAULT, List.of("C")).timeSeries();
        assertArrayEquals(numbers("10800 25200"), series.seconds());
        assertArrayEquals(numbers("4 8"), series.column("c"));
        assertThrows(IllegalArgumentException.class, () -> series.column("b"));
    }

    @ParameterizedTest
    @CsvSource({"colour, red", "decimal, dot-ish", "time-unit, m", "encoding, klingon", "time-zone, Mars",
        "separator, ab"})
    void badOptionsAreRefused(String name, String text) {
        assertThrows(InputException.class, () -> ReadOptions.DEFAULT.with(name, text));
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, true", "UTF-8, false", "UTF-16LE, true", "UTF-16LE, false", "UTF-16BE, false", "UTF-32LE, true",
        "windows-1252, false"})
    void textIsDecoded(String charset, boolean marked) throws IOException {
        String text = "unit = \"°C µg €\"\n";
        Path file = Files.writeString(folder.resolve("a.toml"), (marked ? "\uFEFF" : "") + text,
                Charset.forName(charset));
        assertEquals(text, TextFiles.read(file, 100));
        assertThrows(InputException.class, () -> TextFiles.read(file, 10));
    }

    @Test
    void whatIsNoTableIsRefused() throws IOException {
        Path huge = folder.resolve("huge.csv");
        try (var sparse = new RandomAccessFile(huge.toFile(), "rw")) {
            sparse.setLength((1L << 31) + 1);
        }
        assertRefused(huge, "the limit is");
        assertRefused(folder, "it is a folder");
        assertRefused(folder.resolve("absent.csv"), "no such file");
        assertRefused(Files.write(folder.resolve("a.png"), new byte[] {-119, 'P', 'N', 'G', 1, 2}), "not a text file");
        assertRefused(Files.write(folder.resolve("a.xls"), new byte[] {-48, -49, 17, -32}), "save it as xlsx");
        assertRefused(Files.write(folder.resolve("a.xlsx"), new byte[] {'P', 'K', 3, 4}), "damaged");
        assertRefused(Files.writeString(folder.resolve("wide.csv"), "1,".repeat(20_000)), "more than 16384 cells");
        assertRefused(Files.writeString(folder.resolve("long.csv"), "x".repeat(1 << 21)), "a cell of more than");
    }

    @Test
    void aDashInTheRowOfUnitsLeavesTheHeadingsUnit() throws IOException {
        Table table = read("time [d],Q [mL/d],pH~-,-,-~0,1,7~2,3,7", null);
        assertArrayEquals(numbers("0 172800"), table.timeSeries().seconds());
        assertEquals("mL/d", table.unit("Q"));
    }

    static void assertRefused(Path file, String cause) {
        String message = assertThrows(InputException.class, () -> Table.read(file, ReadOptions.DEFAULT)).getMessage();
        assertTrue(message.contains(cause), message);
    }
}
