"""The same two stars in each of the published formats of text."""

RULE = "-" * 60
DESCRIPTION = f"""\
Byte-by-byte Description of file: stars.dat
{RULE}
   Bytes Format Units   Label   Explanations
{RULE}
   1-  7 A7     ---     Name    Name of the star
   9- 10 I2     h       RAh     Hour of Right Ascension (B1950)
  12- 13 I2     min     RAm     Minute of Right Ascension (B1950)
  15- 18 F4.1   s       RAs     Second of Right Ascension (B1950)
      20 A1     ---     DE-     Sign of the Declination (B1950)
  21- 22 I2     deg     DEd     Degree of Declination (B1950)
  24- 25 I2     arcmin  DEm     Arcminute of Declination (B1950)
  27- 28 I2     arcsec  DEs     Arcsecond of Declination (B1950)
{RULE}
"""
DATA = "M 31    03 20 00.0 +20 30 00\nb       04 00 00.0 -00 15 00\n"
README = (
    f"I/999  Two stars\n{'=' * 60}\n\n{DESCRIPTION}\n"
    f"{DESCRIPTION.replace('stars', 'other')}(End)\n"
)
# In FK4 of B1950.
RA, DEC = [50, 60], [20.5, -0.25]


def vizier_table(name, delimiter):
    rows = ["Name;RA1950;DE1950", ' ;"h:m:s";"d:m:s"', "----;--------;--------"]
    rows += ['M 31";03 20 00;+20 30.0', "b   ;04 00 00;-00 15 00"]
    return (
        f"#Table\tI_999_{name}:\n#Name: I/999/{name}\n"
        "#Column\tName\t(a4)\tName\t[ucd=meta.id]\n"
        "#Column\tRA1950\t(A8)\tRight ascension\t[ucd=pos.eq.ra;meta.main]\n"
        "#Column\tDE1950\t(A9)\tDeclination\t[ucd=pos.eq.dec;meta.main]\n"
        + "\n".join(rows).replace(";", delimiter)
        + "\n\n"
    )


VIZIER = "#\n#   VizieR Astronomical Server\n#Coosys\tB1950:\teq_FK4 B1950\n\n"
FORMATS = {
    "ipac": """\
\\fixlen = T
\\EQUINOX = 'B1950'
|  name|       ra|      dec|
|  char|   double|   double|
|      |  degrees|  degrees|
|  null|     null|     null|
   M 31      50.0      20.5
      b      60.0     -0.25
""",
    "mrt": f"Title: Two stars\nAuthors: The developers\nTable: Stars\n{'=' * 60}\n"
    + DESCRIPTION
    + f"Note (1): A note.\n{RULE}\n"
    + DATA,
    "cds": f"""\
#Equinox=B1950
#{RULE}
#     Label Format Unit     Explanations
#{RULE}
#       RAh I2     h        Right Ascension hours
#       RAm I2     min      Right Ascension minutes
#       DE- A1     ---      Declination sign
#       DEd I2     deg      Declination degrees
#       DEm I2     arcmin   Declination minutes
#      Name A4     ---      Name
{RULE}
Ah Am  Ed Em Name
{RULE}
 3 20 +20 30 M 31
 4  0 - 0 15 b
{RULE}
""",
    "sextractor": """\
#   1 X_IMAGE         Object position along x                     [pixel]
#   2 ALPHA_B1950     Right ascension of barycenter (B1950)       [deg]
#   3 DELTA_B1950     Declination of barycenter (B1950)           [deg]
#   4 MAG_APER        Fixed aperture magnitude vector             [mag]
  1367.000  50.0000000 +20.5000000  22.9929  23.1
  1380.235  60.0000000  -0.2500000  20.9258  21.0
""",
    "vizier": VIZIER + vizier_table("a", "\t"),
}


def horizons(header, *rows, site="GEOCENTRIC", geodetic="0.0, 0.0, -6378.137", more=""):
    stars = "*" * 79
    return "\n".join(
        [
            stars,
            "Target body name: Moon (301)                      {source: DE441}",
            "Center body name: Earth (399)                     {source: DE441}",
            f"Center-site name: {site}",
            "Start time      : A.D. 2022-Jun-10 00:00:00.0000 UT",
            f"Center geodetic : {geodetic}  {{E-lon(deg),Lat(deg),Alt(km)}}",
            "EOP coverage    : DATA-BASED 1962-JAN-20 TO 2024-NOV-15. PREDICTS-> "
            "2025-FEB-10",
            more,
            stars,
            header,
            stars,
            "$$SOE",
            *rows,
            "$$EOE",
            "Column meaning: a comma, and 1 2 3",
        ]
    )
