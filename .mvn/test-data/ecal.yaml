# ECAL_DATA points here during tests, so that no ecal.yaml of the machine reaches them or their child processes.
