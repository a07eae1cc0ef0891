import pytest

from sharedprint.holdings import parse_statement
from sharedprint.holdings.notation.statement import MAX_LENGTH, MAX_SERIES
from sharedprint.holdings.notation.tokens import LEXICON, LONGEST_WORD, MOST_TOKENS_KEPT


def table(text):
    return [[cell.strip() for cell in row.split("|")] for row in text.strip().splitlines()]


def gap_texts(statement):
    return " ".join(gap.text for gap in statement.gaps)


# Statement | normalized | gaps
CLEAN = table("""
v.2(1931)-v.6(1935),v.9(1938) | v.2(1931)-v.6(1935),v.9(1938) | v.7-v.8
v.2-6,9-11(1931-1935,1938-1940) | v.2(1931)-v.6(1935),v.9(1938)-v.11(1940) | v.7-v.8
2-6, 9-11 (1931-1940) | v.2(1931)-v.6(1935),v.9(1938)-v.11(1940) | v.7-v.8
v.2-6, 1931-1935 | v.2(1931)-v.6(1935) |
v.2 1931-v.6 1935 | v.2(1931)-v.6(1935) |
v.02 yr.1931 - v.06 yr.1935 | v.2(1931)-v.6(1935) |
Vols. 2 to 6 and 8 | v.2-v.6,v.8 | v.7
v.2 – 6,\u00a08 | v.2-v.6,v.8 | v.7
v.2-4(1931-33)v.6(1935) | v.2(1931)-v.4(1933),v.6(1935) | v.5
v.7-9,v.1-6 | v.1-v.9 |
Jahrg.3:Heft 1-2,4 | Jahrg.3:Heft 1-Jahrg.3:Heft 2,Jahrg.3:Heft 4 | Jahrg.3:Heft 3
anne\u0301e 4-6 | année 4-année 6 |
tome IV-IX, XI | t.4-t.9,t.11 | t.10
v.I-V,VII | v.1-v.5,v.7 | v.6
I-V | v.1-v.5 |
1st-3rd, 5th | v.1-v.3,v.5 | v.4
2nd ed.(1970)-4th ed.(1990) | ed.2(1970)-ed.4(1990) |
v.3/4(1970/71),v.6(1973) | v.3/4(1970/1971),v.6(1973) | v.5
v.1-12(1988/9-99/00) | v.1(1988/1989)-v.12(1999/2000) |
v.4(Jan. 7, 1901)-v.5(3 Dec. 1902) | v.4(1901:Jan. 7)-v.5(1902:Dec. 3) |
v.4(fall 1971)-v.5(1972:Mai/Juni) | v.4(1971:fall)-v.5(1972:May/June) |
v.4(1971:Jan.-June) | v.4(1971:Jan.-June) |
v.[4]([1971])-v.5 | v.4(1971)-v.5 |
v.4-(1971-) | v.4(1971)- |
v4- 1971- | v.4(1971)- |
v.4(1971)-present | v.4(1971)- |
v.4+ | v.4- |
1948-52,1955- | 1948-1952,1955- | 1953-1954
(1948-1952, 1954) | 1948-1952,1954 | 1953
(1948-1952,1960-) | 1948-1952,1960- | 1953-1959
1948:July-Dec.,1950 | 1948:July-1948:Dec.,1950 | 1949
1948:1-3,5,1949 | 1948:no.1-1948:no.3,1948:no.5,1949 | 1948:no.4
May 1948-June 1950 | 1948:May-1950:June |
1948-1950,1960- (1948- ) | 1948-1950,1960- | 1951-1959
1901-1950(1980-1981) | v.1901(1980)-v.1950(1981) |
v.1-9; n.s. v.1-2,4 | v.1-v.9;new ser.:v.1-v.2,new ser.:v.4 | new ser.:v.3
2nd ser., v.5; 3e sér.:t.7 | ser.2:v.5;ser.3:t.7 |
v.1-3=no.1-36 | v.1-v.3 |
v.1-3,5=no.1-36,49-60 | v.1-v.3,v.5 | v.4
v.1:no.1=no.1(1950)-v.3:no.4=no.12(1952) | v.1:no.1(1950)-v.3:no.4(1952) |
v.1-9 INDEX: v.1-5 SUPPL: v.2,7 | v.1-v.9; Supplements: v.2,v.7; Indexes: v.1-v.5 |
v.1-3,v.4 suppl.,v.5 | v.1-v.3,v.5; Supplements: v.4 | v.4
v.1-9 (lacks v.3), v.11 | v.1-v.2,v.4-v.9,v.11 | v.3 v.10
v.1-9; Missing: v.3:no.2;v.5 | v.1-v.4 (lacks v.3:no.2),v.6-v.9 | v.3:no.2 v.5
v.1-3,v.5-9; not published: v.4 | v.1-v.3;v.5-v.9 |
suppl.1(1961)-suppl.2(1964) | Supplements: v.1(1961)-v.2(1964) |
v.1-5,7 index 1-7 | v.1-v.5,v.7; Indexes: v.1-v.7 | v.6
1.1950 - 10.1959 | v.1(1950)-v.10(1959) |
3. Jahrg. (1950)-5. Jahrg. (1952) | Jahrg.3(1950)-Jahrg.5(1952) |
v.1(1990)-v.9(1998), lacks 1993 | v.1(1990)-v.3(1992),v.5(1994)-v.9(1998) | v.4
BOUND 1-9// | v.1-v.9 |
B1-9(1950-58)U10N1-3(1959) | v.1(1950)-v.10:no.3(1959) |
v.1-2:no.3,v.3 | v.1-v.2:no.3,v.3 |
v.1,v.2:no.3-v.4 | v.1,v.2:no.3-v.4 | v.2:no.1-v.2:no.2
v.1,v.4:no.2 | v.1,v.4:no.2 | v.2-v.3 v.4:no.1
v.1-40,v.41:no.812-820 | v.1-v.40,v.41:no.812-v.41:no.820 |
v.40:no.800,v.41:no.803 | v.40:no.800,v.41:no.803 | v.40:no.801-v.41:no.802
v.3:no.2:pt.1,v.3:no.2:pt.3 | v.3:no.2:pt.1,v.3:no.2:pt.3 | v.3:no.2:pt.2
v.6, issue 10 | v.6:no.10 |
v.2:no.1,3-4(1960) | v.2:no.1(1960),v.2:no.3(1960)-v.2:no.4(1960) | v.2:no.2
2:3(1960)-20(1978) | v.2:no.3(1960)-v.20(1978) |
v.1:no.3-30(1940-1969) | v.1:no.3(1940)-v.30(1969) |
20:1-2,20:4,21-25 | v.20:no.1-v.20:no.2,v.20:no.4,v.21-v.25 | v.20:no.3
v.1/30(1921/1950) | v.1/30(1921/1950) |
v.1-45; Index v.1/20,21/40 | v.1-v.45; Indexes: v.1/20-v.21/40 |
v.2(1931)--v.6(1935) | v.2(1931)-v.6(1935) |
an?o 4-6 | año 4-año 6 |
Bd.3,H.1,3 | Bd.3:Heft 1,Bd.3:Heft 3 | Bd.3:Heft 2
21st-23d | v.21-v.23 |
3RD ED. | ed.3 |
3.Folge,Bd.1-5; 2a época, t.4 | ser.3:Bd.1-Bd.5;ser.2:t.4 |
ser.A:v.1,3;ser.B:v.2 | ser.A:v.1,ser.A:v.3;ser.B:v.2 | ser.A:v.2
n.s. v.1-3; o.s. v.5-9 | new ser.:v.1-v.3;old ser.:v.5-v.9 |
v.1-9 + suppl. | v.1-v.9 |
v.12 only | v.12 |
yr.2-3 | year 2-year 3 |
v.3:1952:Mar. | v.3(1952:Mar.) |
v.75:1950-1952(1987) | v.75:no.1950(1987)-v.75:no.1952(1987) |
v.1-9 (v.3, 5 missing), v.11 | v.1-v.2,v.4,v.6-v.9,v.11 | v.3 v.5 v.10
v.1-2,v.3(lacks no.2),v.4-9 | v.1-v.9 (lacks v.3:no.2) | v.3:no.2
v.1-3,5-9 (v.4 never published) | v.1-v.3;v.5-v.9 |
1938-1940,1947 (not published 1941-1946) | 1938-1940;1947 |
BN1-40(1950-59) | no.1(1950)-no.40(1959) |
30:2-4,31- (1980- ) | v.30:no.2(1980)-v.30:no.4,v.31- |
v.6:no.1-3,no.5-6 | v.6:no.1-v.6:no.3,v.6:no.5-v.6:no.6 | v.6:no.4
v.2 no.1,3,no.4 | v.2:no.1,v.2:no.3-v.2:no.4 | v.2:no.2
v.30, no.1-2, no.4 | v.30:no.1-v.30:no.2,v.30:no.4 | v.30:no.3
v.1, no.4-6, no.2 | v.1:no.4-v.6:no.2 |
1986-06,2008 | 1986-2006,2008 | 2007
1990-00 | 1990-2000 |
no.217/8,220 | no.217/218,no.220 | no.219
año 8 t.1-2 | año 8:t.1-año 8:t.2 |
2nd-4th ed. | ed.2-ed.4 |
1ère année à 3ème année | année 1-année 3 |
v.1~4; [n.s.] v.2 | v.1-v.4;new ser.:v.2 |
v.2- (lacks v.5) | v.2-v.4,v.6- | v.5
Bd.1-9, es fehlt Bd.4 | Bd.1-Bd.3,Bd.5-Bd.9 | Bd.4
v.8:suppl.1-v.8:suppl.3 | Supplements: v.8:no.1-v.8:no.3 |
v.1-v.4(1963:Dec.),v.4(1964:Jan.)-v.7 | v.1-v.7 |
1971/72,1973/74,1972/73 | 1971/1972-1973/1974 |
v.2, no.1-3, no.6 | v.2:no.1-v.2:no.3,v.2:no.6 | v.2:no.4-v.2:no.5
v.1, no.1-5, no.12, 1990-1994 | v.1:no.1(1990)-v.5:no.12(1994) |
2, no.1, 2, no.3 | v.2:no.1,v.2:no.3 | v.2:no.2
4, no.1, no.3, 6, no.1 | v.4:no.1,v.4:no.3,v.6:no.1 | v.4:no.2 v.5
v.1, no.2, Feb. 1990-v.5, no.4, Dec. 1994 | v.1:no.2(1990:Feb.)-v.5:no.4(1994:Dec.) |
1, 1990-5, 1994 | v.1(1990)-v.5(1994) |
v.9 1967- | v.9(1967)- |
v.110-113, 1896-1899 | v.110(1896)-v.113(1899) |
v.90:no.1310,1312 1950 | v.90:no.1310(1950),v.90:no.1312(1950) | v.90:no.1311
v.1-5, (1990-1994) | v.1(1990)-v.5(1994) |
v.1-5 [1990-94] | v.1(1990)-v.5(1994) |
v.1(1990:01)-v.5(1994:12) | v.1(1990:Jan.)-v.5(1994:Dec.) |
V.2 YR.1958-5 MO.MAY YR.1961 | v.2(1958)-v.5(1961:May) |
1931(July-Dec.),1933 | 1931:July-1931:Dec.,1933 | 1932
no.1990/91;yr.1990 | 1990;no.1990/1991 |
6:1-5,7-9,10:1 | v.6:no.1-v.6:no.5,v.7-v.10:no.1 |
5:1-4,6,8(1980) | v.5:no.1(1980)-v.5:no.4(1980),v.5:no.6(1980),v.5:no.8(1980) | v.5:no.5 v.5:no.7
v.1-3:ser.2,v.1 | v.1-v.3;ser.2:v.1 |
v.6:suppl.1(2006),v.7(2007),v.8(2008) | v.7(2007)-v.8(2008); Supplements: v.6:no.1(2006) |
v.1-9; v.3, 5 not received | v.1-v.2,v.4,v.6-v.9 | v.3 v.5
v.1-9 [v.3 lost] | v.1-v.2,v.4-v.9 | v.3
v.1-3,5-9; v.4 was never published | v.1-v.3;v.5-v.9 |
v.1-999999999,1000000001 | v.1-v.999999999,v.1000000001 | v.1000000000
1-6,7:1-11,8-14,15:1-11,16-20 (1970-1984) | v.1(1970)-v.7:no.11,v.8-v.15:no.11,v.16-v.20(1984) |
v.7:no.1-13,v.8:no.14-26,v.9:no.1-13 | v.7:no.1-v.7:no.13,v.8:no.14-v.8:no.26,v.9:no.1-v.9:no.13 |
v.1-4 1950-53 v.6-9 1955-58 | v.1(1950)-v.4(1953),v.6(1955)-v.9(1958) | v.5
306-307, 1962; 308-309, 1963 | v.306(1962)-v.309(1963) |
v.20-40:no.900-2000 | v.20-v.40:no.2000 |
no.7-9; 2019 no.2-2022 no.6 | no.7-no.9;2019:no.2-2022:no.6 |
v.12(1990):no.3-v.15(1993) no.2 | v.12:no.3(1990)-v.15:no.2(1993) |
1950(v.1)-1974(v.25) | v.1(1950)-v.25(1974) |
v.6, no.1 (no.21) (Sept. 2009) | v.6:no.1(2009:Sept.) |
yr. 2009, no.2 (Mar-Apr) | 2009:no.2 |
12th-15th ed. (1990-1996) | ed.12(1990)-ed.15(1996) |
v.1(1990-01)-v.5(1994-12) | v.1(1990:Jan.)-v.5(1994:Dec.) |
v.9(2010-11) | v.9(2010/2011) |
no.9(2010-11)-no.20(2021-10) | no.9(2010:Nov.)-no.20(2021:Oct.) |
no.3 (2023-11-13), no.4 (12/1/2023) | no.3(2023:Nov. 13)-no.4(2023:Dec. 1) |
1990-91 to 1995-96 | 1990/1991-1995/1996 |
Jan. 31, 1990 | 1990:Jan. 31 |
1980-81, Vol.1 | 1980/1981:v.1 |
1980/81:no.1,3 | 1980/1981:no.1,1980/1981:no.3 | 1980/1981:no.2
1950-1974 v.1-25 | v.1(1950)-v.25(1974) |
v.8:no.1-5 (=no.41-45; 2020) | v.8:no.1(2020)-v.8:no.5(2020) |
v.2:no.70-v.3:no.85,v.4:no.87 | v.2:no.70-v.3:no.85,v.4:no.87 | v.3:no.86-v.4:no.86
v.4, 1922 (Annex has: no.1, 3) | v.4:no.1(1922),v.4:no.3(1922) | v.4:no.2
v.4, 1922 (Annex lacks: no.7) | v.4(1922) (lacks v.4:no.7) | v.4:no.7
v. 15, 1-2 | v.15:no.1-v.15:no.2 |
dai 3-kan (2002-nen 4-gatsu)-dai 5-kan (2005-nen 3-gatsu) | kan 3(2002:Apr.)-kan 5(2005:Mar.) |
di 2 qi (1990 nian)-di 9 qi (1992 nian) | qi 2(1990)-qi 9(1992) |
(oct-1990) | 1990:Oct. |
1 (published in 1967)-18 (published 1970) | v.1(1967)-v.18(1970) |
v.4 (lacks no.7, 11) | v.4 (lacks v.4:no.7,v.4:no.11) | v.4:no.7 v.4:no.11
FY1990-FY1995 | 1990-1995 |
Mar. 31, 2016-Jan. 5, 2017 | 2016:Mar. 31-2017:Jan. 5 |
Jan 1-15, 1969, Jan 16 1969 - Feb 28 1969 | 1969:Jan.-1969:Feb. |
Summer 1990-Winter 1995/96 | 1990:summer-1995 |
1950-June 1974, 1976- | 1950-1974:June,1976- | 1975
al-Mujallad 3-al-mujallad 6 | mujallad 3-mujallad 6 |
roc.3- (1992)- | roč.3(1992)- |
v.3-4 (1851-1852) = reel 14 | v.3(1851)-v.4(1852) |
reel 1-20 | reel 1-reel 20 |
Lib. has: s3v2-4 (complete) | ser.3:v.2-v.4 |
v.1-3,5,9-11 1993-95,97,2001-03 | v.1(1993)-v.3(1995),v.5(1997),v.9(2001)-v.11(2003) | v.4 v.6-v.8
v.1-10 1990-99, 12-20 | v.1(1990)-v.10(1999),v.12-v.20 | v.11
v.1-3, 1950-52, 54-60, 2003-09 | v.1(1950)-v.3(1952),v.54(2003)-v.60(2009) | v.4-v.53
v.5-9,11- ; 1954-58,1960- | v.5(1954)-v.9(1958),v.11(1960)- | v.10
v.1-12,14-;1960-71,73- | v.1(1960)-v.12(1971),v.14(1973)- | v.13
v.1-5,7-9; 1950-58 | v.1(1950)-v.5(1954),v.7(1956)-v.9(1958) | v.6
1998-2002,04,06 | 1998-2002,2004,2006 | 2003 2005
v.1-20; lacks v.13 (no.2) | v.1-v.20 (lacks v.13:no.2) | v.13:no.2
v.1-9 (1950-1958) No longer received | v.1(1950)-v.9(1958) |
no.1-50; 1985-1990 | no.1-no.50;1985-1990 |
1950-55,57-60 | 1950-1955,1957-1960 | 1956
3 Jan 1920-28 Dec 1922 | 1920:Jan. 3-1922:Dec. 28 |
Lacks v.5. Library has v.1-9 | v.1-v.4,v.6-v.9 | v.5
v.1-9 lacks bound v.5 | v.1-v.4,v.6-v.9 | v.5
v.1-9 - lacks v.4 | v.1-v.3,v.5-v.9 | v.4
v.1-9 <lacks v.4> | v.1-v.3,v.5-v.9 | v.4
v.1-9 gaps: v.4 | v.1-v.3,v.5-v.9 | v.4
1950-1980 (1955 missing) | 1950-1954,1956-1980 | 1955
v.1-9 (1950-1958, lacks v.8) | v.1(1950)-v.7(1956),v.9(1958) | v.8
v.1-9 Missing issues: no.3 of v.5 | v.1-v.9 (lacks v.5:no.3) | v.5:no.3
v.1-9 (lacks index to v.5) | v.1-v.9 |
v.1-5 + suppl., v.7-9 | v.1-v.5,v.7-v.9 | v.6
v.1-9 incl. index | v.1-v.9 |
v.1-8 (bound), v.9 (no.1-2 only) | v.1-v.9:no.2 |
v.1- Current issues in Periodicals Reading Room | v.1- |
Has: v.1-9 (1950-1958) Subscription cancelled | v.1(1950)-v.9(1958) |
2nd-5th, 7th ed. | ed.2-ed.5,ed.7 | ed.6
1990 v.1-2, 1991 v.2 | 1990:v.1-1990:v.2,1991:v.2 | 1991:v.1
2nd quarter 1990-1995:Q3 | 1990:no.2-1995:no.3 |
""")

# Statement | part of the warning
WARNED = table("""
1950-2020 withdrawn 2019 | may be that of the loss
v.1-50 lacks v.7-9 except v.8 | may be held or missing
v.1-10 1950-59, 62-70 | The years show a gap
1 Jan 1950-12 Dec 1961 | may be volumes
1-300; 2d 1-999 | No comma or hyphen joins "2d 1"
v.1, 2d, 3 | may be a lettered part
v.1-30 lacks v.5; bound v.6-10 | may be held or missing
v.1-30; v.5 no.1 only | a volume already named
v.1-10 and 2 supplements | "2 supplements" was not understood
v.1-20 lacks index v.5, v.7 | cannot be placed
v.1-30 v.31 cancelled | "cancelled" was not understood
v.1- (1950- ) ceased | "ceased" was not understood
v.1- Current issues on microfilm | was not understood
v.2 (no.5-8) | was not understood
2005, 06 | a shortened year or a number
v.1-9 (scattered) | "(scattered)" was not understood
v.1-9 <some damaged> | was not understood
Copy 2: v.1-9 | "Copy 2:" was not understood
v.7A | "A" was not understood
v.1-9,v.12 Jan-Mar | "Jan-Mar" was not understood
v.5(no.3, 1970) | was not understood
[v.1-9] | incomplete
v.1-3;v.7-9 | semicolon
v.9-3 | backwards
v.1-5-9 | two hyphens
v.5:no.9-v.5-v.5:no.2 | runs backwards
v.1(1980)-v.9(1970) | years do not rise
v.1-9(1950-1952,1956-1960) | years show a gap
v.1-9(1970-69) | "(1970-69)" was not understood
v.1-9(1950-) | left open
v.4-6(2008-2) | was not understood
v.1-3(1950-52),no.40-50 | numbering changes
ser.1:v.4-ser.2:v.9 | changes its numbering
no.4/94 | no combined number
1987/88,1989/90 | Split years
Jan. 1950-Mar. 1950,June 1950 | days are skipped
3:2,4 | an issue or a volume
v.1:no.1-4,v.2:no.5-8 | may run on
v.5-9 lacks v.2 | outside what is held
v.1(1990)-v.30(1999), lacks 1993 | cannot be placed
v.5:no.1;no.3 | one more issue
1.1950,3-10.1959 | may lead to an issue
no v.3 | "no" was not understood
Missing: v.4 | not what is held
v.1-9; ser.2 v.1-9; lacks v.4 | last series named
v.1-9, Index: v.1-5, Lacks: v.4 | may be part of the index
v.1-9; suppl. v.2; v.12-20 | main run resumes
v.1-,v.9 | open range
v.1:1950-v.5:1954 | read as years
v.3e | lettered part
v.7+ index | was not understood
v.1-9 (v.3 pages missing) | was not understood
v.1-9 lacks no.3 | cannot be placed
v.2:pt.1:no.1-3,v.2:pt.2:no.4-6 | may run on
v.6:no.35,v.7:no.41,v.60:no.2 | may run on
140:3,130 | an issue or a volume
B1-3(1950-52).B5(1954) | B/U/N
v.1-9(1950-58);v.1-4(1960-63) | new series
v.2(1961)-8:3-4(1967) | two hyphens
v.1-40;v.1-3,6 | starts again
2, no.1-3, no.6 | an issue or a volume
no.1-12(1990),no.4(1991/92) | years do not rise
v.17 no.2,21-22 | an issue or a volume
v.5:no.1,7,9:no.2 | an issue or a volume
v.1(1950)-v.5, 1960- | left open
v.4:no.1,no.3-6 no.2 | after a higher one
v.1-4, no.70-90 | new numbering
v.30,1-4 | may be a part of 30
v.2:no.1(1960)-no.48(1963) | later volume
v.9 suppl.1,3 | a supplement or a volume
v.1-v.4(1963:Mar.),v.4(1963:Oct.)-v.7 | days are skipped
v.4(Jan.-Mar., July-Dec. 1963) | days are skipped
1989/90,1987/88 | Split years
1962-11 | or a month
1994/03 | and its month
no.1-9=v.1-3,no.20 | alternative numbering
v.1-9 lacks v.4(1963:May) | an issue may be meant
v.1(1960)-9(1968) lacks v.4(1990) | do not fit
v.1:no.1(1964)-no.3(2007) | lasts for many years
v.5(1950-1975) | lasts for many years
v.1-10(1950-1959),v.51-60(1960-1969) | too fast
v.1-200(1950-1951) | too fast
v.1(1950)-v.5(1954:June),v.6(1955) | v.5 may be held for only some months
v.1-4(1950-53),v.5(1954:July)-v.9(1958) | v.5 may be held for only some months
1(1950)-11(June 1960),12(1961) | v.11 may be held for only some months
v.1-9 lacks v.6(Jan.-Mar. 1955) | an issue may be meant
v.21:no.27-52,v.23:no.27-52 | may run on
Fifth suppl.:1982-1988 | "Fifth" was not understood
v.6:no.1243(1965),v.7:no.12457(1965) | too fast
v.40:no.1,3,170 | whole number
v.1-4,v.5 no.1-3,6-10 | an issue or a volume
v.1-2,[3],4-10 | incomplete
25(2011)28(2014) | No comma or hyphen
1995-96,1997-98 | Split years
2010/1-2012/6 | its month or issue
winter 1990-fall 1995 | may open its year
1969:Jan. 1-Mar. 15,Mar. 17-Dec. 31 | days are skipped
v.1-2=no.1-7,v.3=no.10-12 | lacks 8-9
4.1950 - 1953 | may lead to another volume
1964(1975) | a year or a number
[ABC 81-19] 6(1970)-23(1987) | was not understood
""")


@pytest.mark.parametrize(("text", "normalized", "gaps"), CLEAN, ids=[row[0] for row in CLEAN])
def test_reads_cleanly(text, normalized, gaps):
    statement = parse_statement(text)
    assert (statement.normalized, gap_texts(statement)) == (normalized, gaps)
    assert (statement.status, statement.warnings) == ("clean", [])
    assert not any(gap.needs_review for gap in statement.gaps)


@pytest.mark.parametrize(("text", "warning"), WARNED, ids=[row[0] for row in WARNED])
def test_states_its_doubt(text, warning):
    statement = parse_statement(text)
    assert statement.status == "warned"
    assert warning in " ".join(statement.warnings)
    assert all(gap.needs_review for gap in statement.gaps)


@pytest.mark.parametrize(
    "text",
    [
        "",
        " \t",
        "Keeps the latest 2 years",
        "3 sound discs ; 4 3/4 in.",
        "12 v.",
        "See microfilm for v.1-9",
        "v.4 is out of print",
        "Notes: v.4 no.2 missing",
        "(19??)",
        "0000-0019",
        "30000001234567",
        "9" * 5000,
        "v.1," * MAX_LENGTH,
        ";".join(f"ser.{n}:v.1" for n in range(MAX_SERIES + 1)),
    ],
    ids=lambda text: text[:30],
)
def test_refuses_and_keeps_the_text(text):
    statement = parse_statement(text)
    assert (statement.status, statement.text, statement.gaps) == ("refused", text, [])
    assert statement.warnings
    assert not statement.coverage


@pytest.mark.parametrize(
    ("text", "first", "last", "is_open"),
    [
        ("v.1(1950/51)-v.9(1958/59)", 1950, 1959, False),
        ("v.1(1950)-", 1950, None, True),
        ("v.1(195?)-v.9(1962)", None, 1962, False),
        ("v.1(1950)-v.9", 1950, None, False),
        ("v.1-60(1990)", None, 1990, False),
        ("v.1-3(1990)", 1990, 1990, False),
        ("v.1-20(1980/1989)", 1980, 1989, False),
        ("v.10:no.1-3,5-12(1980)-v.15(1985)", 1980, 1985, False),
        ("v.10:no.1,5(1980)-v.15(1985)", 1980, 1985, False),
        ("no.3-4(1971)-no.20(1988)", 1971, 1988, False),
        ("v.1-3(1990:May)", None, 1990, False),
        ("v.5(1950)-v.9(1954); index v.1(1946)-", 1950, 1954, False),
    ],
)
def test_years_are_those_of_the_first_and_last_thing_held(text, first, last, is_open):
    statement = parse_statement(text)
    assert (statement.first_year, statement.last_year, statement.is_open) == (first, last, is_open)


@pytest.mark.parametrize(
    ("text", "dated"),
    [
        ("v.1(1905)-v.38(1942),v.44(1948)", "v.39(1943)-v.43(1947)"),
        ("v.1(1905)-v.38(1942),v.44(1960)", "v.39-v.43"),
        ("no.1(1950/51),no.3(1952/53)", "no.2(1951/1952)"),
        ("v.6:no.1(1966:Mar.),v.6:no.3(1966:Sept.)", "v.6:no.2(1966)"),
        ("v.1(1900)-v.9(1950), lacks v.4(1911)", "v.4(1911)"),
    ],
)
def test_a_gap_has_years_only_where_they_follow(text, dated):
    assert [gap.dated_text for gap in parse_statement(text).gaps] == [dated]


@pytest.mark.parametrize(
    ("text", "gaps"),
    [("v.1-3; v.7-9", "v.4-v.6"), ("v.1:no.1; v.1:no.3", "v.1:no.2"), ("v.1-3; n.s. v.7", "")],
)
def test_a_semicolon_is_a_gap_where_the_library_says_so(text, gaps):
    statement = parse_statement(text, semicolon_is_gap=True)
    assert (statement.status, gap_texts(statement)) == ("clean", gaps)


@pytest.mark.parametrize(
    ("text", "volumes"),
    [
        ("v.1-v.30:no.2, v.31-v.47", ["v.30"]),
        ("v.1(1950)-v.5(1954:June),v.8(1957)", ["v.5"]),
        ("v.1:no.1-4,v.2:no.1-4,v.3:no.1-2,v.4", ["v.3"]),
        ("v.1-v.30:no.2; v.31-v.47", []),
        ("v.1-v.30:no.2", []),
        ("v.1-9 (lacks v.3:no.2-v.4)", []),
    ],
)
def test_says_where_the_rest_of_a_volume_may_be_lacking(text, volumes):
    statement = parse_statement(text)
    assert statement.notes == [f"The rest of {volume} may be lacking." for volume in volumes]
    assert statement.status == "clean"


def test_gap_levels():
    gaps = parse_statement("no.1,no.3; 1990,1993; v.7:no.1,v.7:no.4").gaps
    assert [(gap.level, gap.series, gap.start, gap.end) for gap in gaps] == [
        ("volume", "no.", (2,), (2,)),
        ("year", "", (1991,), (1992,)),
        ("issue", "", (7, 2), (7, 3)),
    ]


def test_years_held_as_volumes_are_no_gap():
    assert parse_statement("1950-1954,v.6(1955)-v.9(1958),1959-1960").gaps == []


def test_the_tokens_that_are_remembered_are_few_and_short():
    for first in range(1, MOST_TOKENS_KEPT + 2000, 2000):
        parse_statement("no." + ",".join(map(str, range(first, first + 2000))))
    parse_statement(f"v.1 ({'x' * 500})")
    assert 0 < len(LEXICON) <= MOST_TOKENS_KEPT
    assert max(map(len, LEXICON)) <= LONGEST_WORD


@pytest.mark.parametrize(
    ("text", "held"),
    [
        ("198?", ""),
        ("1975-198?", "1975-1980"),
        ("(198?-1995)", "1989-1995"),
        ("1975,198?,1992-", "1975,1992-"),
    ],
)
def test_an_unknown_digit_among_years_claims_only_what_is_sure(text, held):
    statement = parse_statement(text)
    assert (statement.status, statement.normalized) == ("warned", held)


@pytest.mark.parametrize(
    ("text", "held"),
    table("""
    no.2,001-2,040 | no.2001-no.2040
    no.7-1,300 | no.7-no.1300
    v.231-38 | v.231-v.238
    v.1-9 lacks a few issues | v.1-v.9
    v.1-9 current | v.1-v.9
    v.4-// | v.4
    1970-75,no.3(1976) | 1970-1975;no.3(1976)
    B1-20(50-69)U21N1-3(70) | v.1(1950)-v.21:no.3(1970)
    B1-3(98-00)U4NMAY(01) | v.1(1998)-v.4(2001)
    BN1-20(1981).BN25-40(1982) | no.1(1981)-no.20(1981),no.25(1982)-no.40(1982)
    no.1-4(1990),no.2(1991) | 1990:no.1-1990:no.4,1991:no.2
    v.1(1950)-v.9(1958),v.1(1958)-v.3(1960) | v.1(1950)-v.9(1958);new ser.:v.1(1958)-v.3(1960)
    v.8:no.2(1977 | v.8:no.2(1977)
    1950)-(1955) | 1950-1955
    12(3)-15(2) | v.12:no.3-v.15:no.2
    5:3,9:4,12-13 | v.5:no.3,v.9:no.4,v.12-v.13
    v.9:suppl.1,3-4 | Supplements: v.9:no.1,v.9:no.3-v.9:no.4
    v.1-5; 2 copies of v.4; checked 7/8/1999 | v.1-v.5
    v.3-5; 2nd printing | v.3-v.5
    v.1-5, 1950-54 (worn) | v.1(1950)-v.5(1954)
    yr.1960 no.3-4 - yr.1962 no.1-6 | 1960:no.3-1962:no.6
    v.4- in storage | v.4-
    v.4 (1963- ) | v.4(1963)-
    """),
)
def test_a_doubtful_statement_is_read_the_likelier_way(text, held):
    statement = parse_statement(text)
    assert (statement.status, statement.normalized) == ("warned", held)


def test_a_gap_names_its_numbering():
    gaps = parse_statement("1950,1952; ser.2:Bd.1,3").gaps
    assert [(gap.caption, gap.run_level) for gap in gaps] == [("", "year"), ("ser.2:Bd.", "volume")]
