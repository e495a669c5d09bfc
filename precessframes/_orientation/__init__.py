"""How each kind of axes lies against the ICRS, under the frames and ``earth`` alike."""
