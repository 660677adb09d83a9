package ecal.examples.table;

import java.util.HexFormat;

/** A table as one line. */
final class TableText {
    private TableText() {}

    static String of(Table table) {
        return "version=" + Integer.toUnsignedString(table.version())
                + " rows=" + Short.toUnsignedInt(table.rows())
                + " cols=" + Short.toUnsignedInt(table.cols())
                + " clock=" + Integer.toUnsignedString(table.clock())
                + " bytes=" + HexFormat.of().formatHex(table.bytes());
    }
}
