package ecal.record;

import ecal.record.play.Playback;
import java.util.List;

/** What a player has done so far. Immutable. */
public final class PlayStatus {
    private final long sent;
    private final long unheard;
    private final long uncertain;
    private final long dropped;
    private final List<String> warnings;
    private final List<String> damage;

    PlayStatus(Playback playback, long dropped, List<String> warnings) {
        sent = playback.sent.get();
        unheard = playback.unheard.get();
        uncertain = playback.uncertain.get();
        damage = playback.damage.list();
        this.dropped = dropped;
        this.warnings = warnings;
    }

    /** {@return how many messages were sent} If the player is lossless, every connected subscriber has those. */
    public long sent() {
        return sent;
    }

    /** {@return how many messages were skipped because their topic had no subscriber} */
    public long unheard() {
        return unheard;
    }

    /** {@return how many messages could not be sent, or were not confirmed} The warnings say why. */
    public long uncertain() {
        return uncertain;
    }

    /** {@return how many of the sent messages subscribers have reported as lost} They do so about once a second. */
    public long dropped() {
        return dropped;
    }

    /** {@return what went wrong with subscribers} */
    public List<String> warnings() {
        return warnings;
    }

    /** {@return the parts of the recording that could not be read, and were skipped} */
    public List<String> damage() {
        return damage;
    }

    @Override
    public String toString() {
        return sent + " sent, " + unheard + " unheard, " + uncertain + " uncertain, " + dropped + " dropped";
    }
}
