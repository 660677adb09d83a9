package ecal.tools.monitor;

import ecal.api.core.DataType;
import ecal.api.monitoring.EntityInfo;
import java.util.Locale;

/** How the page names things. The words for constants double as its CSS classes. */
final class Labels {
    private Labels() {}

    static String of(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    static String of(DataType type) {
        boolean hasBoth = !type.encoding().isEmpty() && !type.name().isEmpty();
        return type.encoding() + (hasBoth ? ":" : "") + type.name();
    }

    static String process(EntityInfo entity) {
        return "%s (%s:%s)"
                .formatted(
                        Budget.cut(entity.unitName(), 128),
                        Budget.cut(entity.id().hostName(), 128),
                        entity.id().processId());
    }
}
