package ecal.mqtt;

import ecal.api.Ecal;

/** What all parts of one bridge share. */
record Site(
        Ecal ecal, BridgeOptions.Values options, Link link, Announcements announcements, Survey survey, Notes notes) {}
