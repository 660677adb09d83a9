package ecal.tools.recclient;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.ZonedDateTime;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@EnabledOnOs(OS.LINUX)
class PlaceholdersTest {
    private final Placeholders placeholders =
            new Placeholders("beta", ZonedDateTime.parse("2026-01-31T07:08:09.012345678+01:00"));

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            $TARGET{HOSTNAME}_$t{OS}_${HOSTNAME}              | beta_Linux_beta
            $T{TIME}                                          | 2026-01-31_07-08-09.012
            $T{TIME %Y%m%d %R %s %.u %.n %% %q}               | 20260131 07:08 1769839689 012345 012345678 % %q
            $T{OSSELECT WIN "C:" LINUX "/a b/$T{HOSTNAME}"}/x | /a b/beta/x
            $T{OSSELECT DEFAULT d MAC m}                      | d
            a$T{OSSELECT WIN w}$T{hostname}$T{}$T{ENV PATH}b  | ab
            $5 {x} } $T{OS                                    | $5 {x} } $T{OS
            `$T{OS} $T{TIME `}%H``}                           | `$T{OS} }07`
            """)
    void textIsExpanded(String text, String expanded) {
        assertThat(placeholders.expand(text)).isEqualTo(expanded);
    }

    @Test
    void theHomeFolderIsKnownAndEachLineStandsAlone() {
        assertThat(placeholders.expand("$T{ENV HOME}\n$T{OS\n}\n")).isEqualTo(System.getenv("HOME") + "\n$T{OS\n}\n");
    }

    @Test
    void deepNestingIsRefused() {
        assertThatThrownBy(() -> placeholders.expand("$T{TIME ".repeat(100_000)))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining("nested");
    }
}
