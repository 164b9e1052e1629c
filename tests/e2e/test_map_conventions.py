"""How makers write their register lists, and the options for what a list cannot settle."""

import harness
from map_testing import HEADER, MapTest
from simulator import frames

PLAIN = "Address,Name,Type,"
# A list, the words of a read from address 0, and the numbers that they stand for.
CONVENTIONS = {
    "gain": (PLAIN + "Gain\n0,a,I16,100", [-250], {"a": -2.5}),
    "a gain of fractions": (PLAIN + "Gain\n0,a,u16,0.1", [25], {"a": 2.5}),
    "Scalefactor": (PLAIN + "Scalefactor\n0,a,u16,-10", [456], {"a": -45.6}),
    "steps of ten volts": (PLAIN + "Factor,Unit\n0,a,u16,10,V", [2000], {"a": 20000}),
    "our own scale": ("address,name,type,scale,unit\n0,a,u16,10,Hz", [800], {"a": 8000}),
    "divisor": (PLAIN + "Divisor\n0,a,u16,60", [90], {"a": 1.5}),
    "slash": (PLAIN + "Scale\n0,a,u16,/10", [15], {"a": 1.5}),
    "exponents": (PLAIN + "Scale\n0,a,u16,-2\n1,b,u16,0", [150, 7], {"a": 1.5, "b": 7}),
    "formula": (PLAIN + "Formula\n0,a,u16,(x - 1000) * 0.1", [1215], {"a": 21.5}),
    "units": (
        PLAIN + "Unit\n0,a,u16,0.1V\n1,b,u16,A/100\n2,c,u16,1/min",
        [5] * 3,
        {"a": 0.5, "b": 0.05, "c": 5},
    ),
    "scale and unit alike": (PLAIN + "Scale,Unit\n0,a,u16,0.1,0.1V", [5], {"a": 0.5}),
    "format": (
        PLAIN + "Format\n0,a,U32,FIX2\n2,b,S32,TEMP",
        [0, 150, 0x8000, 0],
        {"a": 1.5, "b": None},
    ),
    "decimals": (PLAIN + "Decimal places\n0,a,s16,2", [-150], {"a": -1.5}),
    "decimals beside a scale": (PLAIN + "Unit,Decimals\n0,a,u16,0.1A,3", [15], {"a": 1.5}),
    "offset": (PLAIN + "Scale,Offset\n0,a,u16,0.1,-100", [4505], {"a": 350.5}),
    "two ranges": ("Address,Name,Range\n0,a,50~350 (5.0~35.0 °C)", [215], {"a": 21.5}),
    "size in words": (PLAIN + "Size\n0,a,int,2\n2,b,int,1", [1, 2, -3], {"a": 65538, "b": -3}),
    "size in bytes": (PLAIN + "Size\n0,a,int,4\n2,b,u16,2", [1, 2, 3], {"a": 65538, "b": 3}),
    "gaps": (PLAIN + "\n0,a,int\n2,b,short", [1, 2, -3], {"a": 65538, "b": -3}),
    "int without gaps": (PLAIN + "\n0,a,int\n1,b,int", [1, -2], {"a": 1, "b": -2}),
    "int beside dint": (PLAIN + "\n0,a,INT\n2,b,INT\n4,c,INT\n6,d,DINT", [-2], {"a": -2}),
    "scale in a name": (PLAIN + "\n0,a [0.1 V],u16", [15], {"a [0.1 V]": 1.5}),
    "subtraction": (PLAIN + "Formula\n0,a,u16,x-40", [125], {"a": 85}),
    "range": (PLAIN + "\n0-1,a,unsigned", [1, 2], {"a": 65538}),
    "hex beside decimal": (
        "Register,Hex,Name,Type\n40001,0000,a,u16\n40011,000A,b,u16",
        [7],
        {"a": 7},
    ),
    "function code": ("FC,Address,Name,Type\n04,0,a,u16\n03/06,0,b,u16", [7], {"b": 7}),
    "sections": (PLAIN + "\nInput registers\n0,a,u16\nHolding registers\n0,b,u16", [7], {"b": 7}),
    "not available": (PLAIN + "Invalid value\n0,a,s16,0x8000", [0x8000], {"a": None}),
    "high and low": (PLAIN + "Unit\n0,P H,,0.1W\n1,P L,,0.1W\n2,b,s16", [1, 4], {"P": 6554.0}),
    "low and high": (
        "Address,Name,Unit,Min\n0,E_l,0.1kWh,0\n1,E_h,0.1kWh,0",
        [4, 1],
        {"E": 6554.0},
    ),
    "halves in a second name column": (
        "variable name,register,documented name,unit\npv1,0,Ppv1 H,0.1W\n,1,Ppv1 L,0.1W",
        [1, 4],
        {"Ppv1": 6554.0},
    ),
    "two sensors": (
        "Address,Name,Scale,Unit\n0,p (high),0.1,bar\n1,p (low),0.1,bar",
        [182, 45],
        {"p (high)": 18.2, "p (low)": 4.5},
    ),
    "two priorities": (
        PLAIN + "Unit,Priority\n0,a,u16,kWh,High\n1,b,u16,kWh,Low",
        [9, 2],
        {"a": 9, "b": 2},
    ),
    "two tariffs": (
        PLAIN + "Unit\n0,Energy tariff high,u16,kWh\n1,Energy tariff low,u16,kWh",
        [9, 2],
        {"Energy tariff high": 9, "Energy tariff low": 2},
    ),
    **{
        heading: (PLAIN + heading + "\n0,a,u16,10", [15], {"a": 1.5})
        for heading in ("ScaleFactor", "SCALEFACTOR", "scalefactor")
    },
    "two limits": (PLAIN + "\n0,limit H,u16\n1,limit L,u16", [9, 2], {"limit H": 9, "limit L": 2}),
    "how the device makes its number": (
        PLAIN + "Unit\n0,a,u16,V*10\n1,b,u16,(°C + 40) x 10\n2,c,u16,% x100",
        [2301, 615, 4550],
        {"a": 230.1, "b": 21.5, "c": 45.5},
    ),
    "a unit with its factor in a note": (
        PLAIN + "Unit,Note\n0,a_x10,s16,,Celsius x10\n1,b,u16,Hz,x100\n2,c,u16,,Inlet [1/10 bar]",
        [-35, 4998, 12],
        {"a_x10": -3.5, "b": 49.98, "c": 1.2},
    ),
    "text among the scales": (
        PLAIN + "Scaling\n0,a,u16,0-1000 = 0-100 %\n1,b,u16,0=off 1=on\n2,c,u16,V*10",
        [755, 1, 241],
        {"a": 75.5, "b": 1, "c": 24.1},
    ),
    "text under an unknown heading of scales": (
        'Address,Name,Encoding and scale\n0,aa,bar*100\n1,bb,"0 idle, 1 busy"\n2,cc,0-100*10',
        [150, 1, 500],
        {"aa": 1.5, "bb": 1, "cc": None},
    ),
    "a multiplier in Chinese": (
        "地址,点名,类型,单位,乘数\n0,电压,U16,V,10",
        [2301],
        {"电压": 230.1},
    ),
    "a name that all rows share": (
        "Model name,Address,Object\n" + "".join(f"K9,{i},pump {i}\n" for i in range(5)),
        [7],
        {"pump 0": 7},
    ),
    "tables of a PLC, with no header": ("ain,0,aa\naout,0,bb\naout,1,cc\ndin,2,dd", [7], {"bb": 7}),
    "wire address in brackets": (PLAIN + "\n40001 (0),a,u16\n40002 (1),b,u16", [7], {"a": 7}),
    "register 1 beside 40001": ("Register,PLC,Name\n1,40001,aa\n2,40002,bb", [7], {"aa": 7}),
    "a note's row with address 0": (
        PLAIN + "\n1,a,u16\n0,see the manual,",
        [7, 8],
        {"holding register 0": 7, "a": 8},
    ),
    "a default of -1": (PLAIN + "Default\n0,a,word,-1\n1,b,word,-1", [-1, 5], {"a": None, "b": 5}),
    "bit rows": ("Address,Bit,Name,Type\n0,,w,u16\n,15,a,", [0x8000], {"w": 32768, "a": 1}),
    "bits of two words": (PLAIN + "\n0,w,u32\nBit 16,a,", [1, 0], {"w": 65536, "a": 1}),
    "no type": ("Address,Name,Min\n0,a,-40\n1,b,0", [-5, 50000], {"a": -5, "b": 50000}),
    "two-row header": (
        "Modbus,Signal,Data,Scale\naddress,name,type,\n0,a,u16,0.5",
        [3],
        {"a": 1.5},
    ),
    "reserved, category, repeated": (
        PLAIN + "\n0,Totals,\n0,a,u16\n0,a,u16\n1-9,Reserved,-",
        [3],
        {"a": 3},
    ),
    "a second header": (PLAIN + "\n9,a,u16\nName,Address,Type,Gain\nb,0,u16,10", [15], {"b": 1.5}),
    "French": (
        "Adresse;Désignation;Format;Diviseur\n0;a;Entier signé 16 bits;10",
        [-15],
        {"a": -1.5},
    ),
    "German": ("Registeradresse;Bezeichnung;Datentyp;Auflösung\n0;a;INT16;0,1", [15], {"a": 1.5}),
    "Spanish": ("Dirección;Descripción;Tipo de dato;Escala\n0;a;u16;0,5", [3], {"a": 1.5}),
    "Markdown": ("|Address|Name|Type|\n|-|-|-|\n| `0x00` | `a` | **s16** |", [-2], {"a": -2}),
    "offset as the address": (
        "Name,Kind,Offset\naa,holding,0\nbb,holding,1\ncc,input,0\ndd,input,1",
        [3],
        {"aa": 3},
    ),
    "order in a title": ("Counters: LSW first\n" + PLAIN + "\n0,a,u32", [1, 0], {"a": 1}),
    "order in a note": (PLAIN + "Note\n0,a,u32,poids faible en premier", [1, 0], {"a": 1}),
    "divisor in a type": (PLAIN + "\n0,a,u16_div100\n1,b,INT/10", [5, -5], {"a": 0.05, "b": -0.5}),
    "SF": (PLAIN + "SF\n0,a,u16,-1", [15], {"a": 1.5}),
    "Scalefactor that volts show to multiply": (
        PLAIN + "Scalefactor,Unit\n0,a,u16,10,W\n1,b,u16,0.1,V",
        [5, 5],
        {"a": 50, "b": 0.5},
    ),
    "Scalefactor that volts show to divide": (
        PLAIN + "Scalefactor,Unit\n0,a,u16,10,V\n1,b,u16,0.1,W",
        [5, 5],
        {"a": 0.5, "b": 50},
    ),
    "raw beside scaled limits": (
        PLAIN + "Raw min,Raw max,Min,Max\n0,a,s16,-300,900,-30 °C,90 °C\n1,b,u16,0,4,0,4",
        [-15, 3],
        {"a": -1.5, "b": 3},
    ),
    "types from a menu": (
        PLAIN + "\n0,a,1 Int16\n1,b,3 Float",
        [-2, 0x41A0, 0],
        {"a": -2, "b": 20},
    ),
    "offsets in blocks": (
        PLAIN
        + "Offset"
        + "".join(f"\n{i},{name},u16,{i % 2 + 1}" for i, name in enumerate("abcdef")),
        [7],
        {"a": 7},
    ),
    "a few ints two apart": (PLAIN + "\n0,a,int\n2,b,int\n4,c,int", [-2], {"a": -2}),
    "many ints two apart": (
        PLAIN + "".join(f"\n{2 * i},{name},int" for i, name in enumerate("abcde")),
        [1, 2],
        {"a": 65538},
    ),
    "harmless remarks": (
        PLAIN + "Unit,Note\n0,a,u16,min-1,since firmware 1.2\n1,decimals,u16,,0 to 3 decimals",
        [5, 2],
        {"a": 5, "decimals": 2},
    ),
    "4x0001": ("Modbus,Name\n4x0001,aa\n3x0001,bb\n0x0010,cc", [7], {"aa": 7}),
    "1-based heading": ("Register (1-based),Name,Type\n1,a,u16", [7], {"a": 7}),
    "count of registers": (
        "# Reg,Address (hex),Name\n1,0000,aa\n1,0001,bb\n1,0002,cc",
        [7],
        {"aa": 7},
    ),
    "row of defaults": (PLAIN + "\n,DEFAULT,>h\n0,a", [-2], {"a": -2}),
    "kinds for types": (PLAIN + "Scale\n0,a,value,0.1\n1,b,temp,1", [15], {"a": 1.5}),
    "mixed endian": (
        "Point Name,Modbus Register,Point Address,Mixed Endian\na,>I,0,True\nb,>H,2,False",
        [1, 0],
        {"a": 1},
    ),
    "conversion index": (
        PLAIN + "Conversion index\n0,a,u16,-1\n1,b,u16,74",
        [5, 5],
        {"a": 0.5, "b": None},
    ),
    "rate": (PLAIN + "Rate\n0,a,u16,0.1\n1,b,u16,1", [15, 3], {"a": 1.5, "b": 3}),
    "tenths under a harmless heading": (
        PLAIN + "Level\n0,a,u16,0.1\n1,b,u16,0.01",
        [15, 3],
        {"a": None, "b": None},
    ),
    "tenths of a second": (PLAIN + "Poll rate\n0,a,u16,0.1\n1,b,u16,1", [15], {"a": 15}),
    "offset in memory": (
        PLAIN + "Scale,Buffer offset\n0,a,u16,0.1,1\n1,b,u16,1,0",
        [15],
        {"a": 1.5},
    ),
    "offset of something": (
        PLAIN + "Scale,Slot offset\n0,a,u16,0.1,1\n1,b,u16,1,1\n2,c,u16,1,0\n3,d,u16,1,0",
        [15],
        {"a": None},
    ),
    "two addresses, neither always the lesser": (
        PLAIN + "Start\n0,a,u16,1\n1,b,u16,0",
        [15, 3],
        {"a": 15, "b": 3},
    ),
    "function before a tool's input": (
        "Use,FC,Address,Name,Type\nINPUT,3,0,a,u16",
        [7],
        {"a": 7},
    ),
    "halves of floats": (
        PLAIN + "\n0,a,half\n1,b,half\n2,c,half\n3,d,half\n4,e,float16",
        [0xC000, 0x7BFF, 0x0400, 0x7C00, 0x3C00],
        {"a": -2, "b": 65504, "c": 6.1035156e-05, "d": None, "e": None},
    ),
    "scale and unit in the type": (
        PLAIN + "\n0,a,UInt16 0.01 Hz\n1,b,UInt16 0.1*CT A\n2,c,u16",
        [5001],
        {"a": 50.01},
    ),
    "pairs": (
        PLAIN + "\n0,E low word,uint32 pair\n1,E high word,uint32 pair",
        [4, 1],
        {"E": 65540},
    ),
    "an interval, and a tenth with a comma": (
        PLAIN + 'Unit,Notes\n0,a,u16,%,"[0,100]"\n1,b,u16,V,"(0,1000]"\n2,c,u16,,"(0,01)"',
        [5, 6, 7],
        {"a": 5, "b": 6, "c": None},
    ),
    "a turned sign": (PLAIN + "Scale,Unit\n0,a,s16,-1,W", [5], {"a": -5}),
    "scale in a float's unit": (PLAIN + "Unit\n0,a,f32,0.1V", [0x41A0, 0], {"a": 2}),
    "offset with a unit": (PLAIN + "Offset,Unit\n0,a,u16,-40°C,°C", [65], {"a": 25}),
    "ints of a PLC": (
        PLAIN + "".join(f"\n{2 * i},{name},INT" for i, name in enumerate("abcde")) + "\n10,f,REAL",
        [-2],
        {"a": -2},
    ),
    "halves by their notes": (
        "Address,Name,Unit,Remark\n0,E,0.1kWh,high word\n1,E,0.1kWh,low word\n2,T,°C,outside",
        [1, 4],
        {"E": 6554.0},
    ),
    "Chinese halves": ("地址,名称,单位\n0,电量低位,0.1kWh\n1,电量高位,0.1kWh", [4, 1], {"电量": 6554.0}),
    "Russian": ("Адрес;Название;Тип\n0;ток;int16", [-2], {"ток": -2}),
    "precision beside scales": (PLAIN + "Scale,Precision\n0,a,u16,1,2", [15], {"a": 15}),
    "rounding of floats": (PLAIN + "Round\n0,a,f32,2\n2,b,f32,0", [0x41A0, 0], {"a": 20}),
    "bool among words": (PLAIN + "\n0,a,bool\n1,b,u16", [1, 7], {"a": 1, "b": 7}),
    "tables by function": (PLAIN + "Register type\n0,a,u16,FC3\n0,b,u16,read_input", [7], {"a": 7}),
    "swap as a flag": (PLAIN + "swap_words\n0,a,u32,1\n2,b,u32,0", [1, 0], {"a": 1}),
    "priority is no order": (PLAIN + "Priority\n0,a,u32,low\n2,b,u32,high", [0, 1], {"a": 1}),
    "length of a field": (
        PLAIN + "Bit,Bit length\n0,a,u16,4,4\n0,b,u16,8,8",
        [0x1230],
        {"a": 3, "b": 18},
    ),
    "sizes by their content": (
        PLAIN + "Koko\n0,a,int,2\n1,b,int,4\n3,c,int,2\n4,d,int,2",
        [1, 0, 2],
        {"a": 1, "b": 2},
    ),
    "versions are no scales": (
        PLAIN + "Unit,Firmware\n0,a,u16,V,from 2.1\n1,b,u16,V,>= 1.5",
        [7],
        {"a": 7},
    ),
    "a high word with its own weight": (
        PLAIN + "Scale\n0,E L,u16,1\n1,E H,u16,1000",
        [5, 1],
        {"E L": 5, "E H": 1000},
    ),
    "a furnace": (PLAIN + "Scale,Unit,Max\n0,a,s16,,°C,1200", [900], {"a": 900}),
    "kinds of entity": (PLAIN + "\n0,a,sensor\n1,b,select", [7], {"a": 7}),
    **{
        f"{heading} that degrees show to divide": (
            PLAIN + heading + ",Unit\n0,a,s16,10,°C\n1,b,u16,100,kWh",
            [-15, 250],
            {"a": -1.5, "b": 2.5},
        )
        for heading in ("Scale", "Faktor", "倍率")
    },
    "tens of watts": (PLAIN + "Scale,Unit\n0,a,u16,10,W\n1,b,u16,10,%", [5, 5], {"a": 50, "b": 50}),
    "tens of volts beside a fraction": (
        PLAIN + "Scale,Unit\n0,a,u16,10,V\n1,b,u16,0.1,A",
        [5, 5],
        {"a": 50, "b": 0.5},
    ),
    "an example that divides": (
        PLAIN + "Scale,Note\n0,a,u16,x10,`215` → 21.5 A\n1,b,u16,x100,",
        [5, 5],
        {"a": 0.5, "b": 0.05},
    ),
    **{
        note: (PLAIN + "Unit,Note\n0,a,u16,V," + note, [15], {"a": 1.5})
        for note in ("Resolution: 0.1 V", "Divide by 10", "in 1/10 V", "Faktor 0.1", "单位0.1V")
    },
    "types in one word": (PLAIN + "\n0,a,SignedInt16\n1,b,16位无符号", [-2, -2], {"a": -2, "b": 65534}),
    "by content": ("Osoite;Nimi;Laji;Kerroin\n0;aa;s16;0,1\n5;bb;u16;1", [-15], {"aa": -1.5}),
}
# A list whose first value has no sure number, and the option that the message must name.
RAW = {
    "new heading": (PLAIN + "Faktor\n0,a,u16,10", "--scale divides"),
    "unknown heading": (PLAIN + "Kerroin\n0,a,u16,10\n1,b,u16,100", '--column scale="Kerroin"'),
    "no header": ("0;aa;int16;10;V\n1;bb;int16;1;V", "--column scale=4"),
    "times ten in a unit": (PLAIN + "Unit\n0,a,u16,W*10", "--scale divides"),
    "a base that may be a scale": (PLAIN + "Base\n0,a,u16,100\n1,b,u16,10", 'column "Base"'),
    "tens before a unit": (PLAIN + "Unit\n0,a,u16,x10 V", "--scale divides"),
    "a letter for a scale": (PLAIN + "Scale\n0,a,u16,V", "not a plain number"),
    "shifted ranges": (PLAIN + "Scale\n0,a,u16,40-200 = 0-20 mA", "not a plain number"),
    "examples as codes": (PLAIN + "Scale\n0,a,u16,0=0 V; 255=10 V", "not a plain number"),
    "width in a note": ("Address,Name,Note\n0,aa,32 bit total\n2,bb,\n3,cc,", "give it a type"),
    "zero among small scales": (PLAIN + "Scale\n0,a,u16,2\n1,b,u16,0", "--column decimals="),
    "scale in a note": (PLAIN + "Remark\n0,a,u16,steps of 0.5 V", "give it a scale"),
    "offset in a note": (PLAIN + "Remark\n0,a,u16,offset 1000", "give it an offset"),
    "another register scales": (PLAIN + "Scale\n0,a,u16,A_SF", "not a plain number"),
    "halves or two values": ("Address,Name,Unit\n0,delay high,s\n1,delay low,s", "row of u32"),
    "room for floats": ("Address,Name\n0,aa\n2,bb\n4,cc\n6,dd", "give it a type"),
    "stretched span": (PLAIN + "Raw max,Eng max\n0,a,u16,4095,10", 'column "Raw max"'),
    "decimals in a note": (PLAIN + "Remark\n0,a,u16,two decimals", "give it a scale"),
    "example in a note": (PLAIN + "Remark\n0,a,u16,215 is 21.5 V", "give it a scale"),
    "note for an empty scale": (PLAIN + "Scale,Remark\n0,a,u16,,value/10", "give it a scale"),
    "zero in a note": (PLAIN + "Scale,Remark\n0,a,u16,0.1,500 = 0 °C", "give it an offset"),
    "BCD in a note": (PLAIN + "Remark\n0,a,u16,held as BCD", "another coding"),
    "float in a note": ("Address,Name,Remark\n0,aa,half of a float", "give it a type"),
    "type against scale": (PLAIN + "Scale\n0,a,u16/10,0.5", "disagree"),
    "sum in a unit": (PLAIN + "Unit\n0,a,u16,°C+40", "scale and offset"),
    "default with a fraction": (PLAIN + "Default\n0,a,u16,21.5", "give it a scale"),
    "scale in a title": ("Values are multiplied by 10\n" + PLAIN + "\n0,a,u16", "a title"),
    "unknown negatives": (PLAIN + "Scale,Siirto\n0,a,u16,0.1,-40", 'column "Siirto"'),
    "unknown small numbers": (PLAIN + "Des\n0,a,u16,2\n1,b,u16,0", 'column "Des"'),
    "a lone -1": (PLAIN + "Scale,Unit\n0,a,u16,-1,V", "--column exponent="),
    "decimals of one row": (PLAIN + "Dec\n0,a,s16,1", 'column "Dec"'),
    "unknown number of one row": (PLAIN + "Kerroin\n0,a,s16,2", 'column "Kerroin"'),
    "ones beside units": (PLAIN + "Unit,Des\n0,a,s16,V,1\n1,b,s16,A,1\n2,c,u16,,0", 'column "Des"'),
    "scale in a name": (PLAIN + "\n0,temp_x10,s16", "give it a scale"),
    "scale after a digit": (PLAIN + "\n0,U L1 x10,u16", "give it a scale"),
    "scale in a range": (PLAIN + "Range\n0,a,s16,l/min×100", "give it a scale"),
    "scale of a float in a note": (PLAIN + "Remark\n0,a,f32,volts ×0.1", "give it a scale"),
    "example against a factor": (
        PLAIN + "Factor,Note\n0,a,u16,10,215 = 21.5 V\n1,b,u16,0.1,",
        "--scale divides",
    ),
    "resolution in another unit": (
        PLAIN + "Unit,Note\n0,a,u16,mV,Resolution 0.1 V",
        "give it a scale",
    ),
    "a note that goes on": (
        PLAIN + "Note\n0,a,u16,Divide by 10 on older models",
        "give it a scale",
    ),
    "accuracy": (PLAIN + "Accuracy\n0,a,u16,2\n1,b,u16,0.5", "--column ignore="),
    "offset that was added": (PLAIN + "Offset,Unit\n0,a,u16,40,°C", "--column offset="),
    "scale of a section": (PLAIN + "\n5,b,u16\nAll times 0.1\n0,a,u16", "a title"),
    "scale in a footnote": (PLAIN + "Unit\n0,a,s16,°C\nTemperatures are in tenths", "footnote"),
    "cell merged before saving": (PLAIN + "Unit\n9,U L1,u16,0.1V\n0,U L2,u16,", "row above"),
    "register of a scale": (PLAIN + "Unit\n0,W,s16,W\n5,W_SF,s16,", "another register"),
    "room after a counter": ("Address,Name,Unit\n0,aa,kWh\n2,bb,V\n3,cc,A", "give it a type"),
    "floats one apart": (
        PLAIN + "\n5,b,float\n6,c,float\n7,d,float\n8,e,float\n0,a,float",
        "no room",
    ),
    "two bytes at one address": (PLAIN + "\n0,a,u8\n0,b,u8", "bits 8..15"),
    "order hinted at": (PLAIN + "Note\n0,a,u32,\n2,b,u32,2: LSB 3: MSB", "--word-order low"),
    "decimals beside scales of 1": (PLAIN + "Scale,Decimals\n0,a,u16,1,1", "--column decimals="),
    "note against a scale of 1": (PLAIN + "Scale,Note\n0,a,u16,1,value x10", "give it a scale"),
    "unknown flag of an order": (PLAIN + "Reverse\n0,a,u32,true", 'column "Reverse"'),
    "column of operators": (PLAIN + "Factor,How\n0,a,u16,10,divide", 'column "How"'),
    "size against the type": (PLAIN + "Size\n0,a,u16,2\n2,b,u16,1\n3,c,u16,1", "--column length="),
    "floats only for display": (PLAIN + "Scale\n0,a,float,0.1\n10,b,float,0.1", "write s16 or f32"),
    "a gain both ways": (PLAIN + "Gain\n0,a,u16,10\n1,b,u16,0.1", "--scale divides"),
    "format of a tool": (PLAIN + "Format\n0,a,u16,%.2f", "--column format="),
    "limit in tenths": (PLAIN + "Unit,Range\n0,a,u16,%,0~1000", "give it a scale"),
    "little-endian": (PLAIN + "Endian\n0,a,u32,little", "--word-order low"),
}


class Conventions(MapTest):
    def bind(self, contents):
        """Each list to a station of its own, so that one run reads them all."""
        paths = [self.file(f"list-{i}.csv", content) for i, content in enumerate(contents, 1)]
        return [f"-d{i}={path}" for i, path in enumerate(paths, 1)]

    def replies(self, bindings, reads):
        messages = [m for i, words in enumerate(reads, 1) for m in frames.read_words(i, 0, words)]
        records = harness.only("frame", harness.decode_messages(messages, *bindings))
        self.assertEqual(len(records), 2 * len(bindings))
        return [record["values"] for record in records[1::2]]

    def test_each_convention_gives_the_true_numbers(self):
        contents, reads, expected = zip(*CONVENTIONS.values())
        replies = self.replies(self.bind(contents), reads)
        for convention, values, numbers in zip(CONVENTIONS, replies, expected):
            with self.subTest(convention):
                self.assertEqual({value["name"]: value["value"] for value in values}, numbers)

    def test_what_is_unclear_gives_no_number_and_names_the_remedy(self):
        contents, remedies = zip(*RAW.values())
        bindings = self.bind(contents)
        replies = self.replies(bindings, [[0, 0]] * len(RAW))
        told = harness.run("-r", harness.ROOT / "tests/formats/capture-map-v2.pcapng", *bindings)
        for i, (case, values, remedy) in enumerate(zip(RAW, replies, remedies), 1):
            with self.subTest(case):
                self.assertEqual((values[0]["value"], values[0]["text"][:6]), (None, "raw 0:"))
                lines = [line for line in told.stderr.splitlines() if f"list-{i}.csv" in line]
                self.assertIn(remedy, "\n".join(lines))

    def test_without_a_sign_only_the_lower_half_is_a_number(self):
        found = self.read("Address,Name\n0,aa\n1,bb\n", frames.read_words(7, 0, [53, -53]))
        self.assertEqual((found["aa"][0], found["bb"][0]), (53, None))
        self.assertIn("65483 or -53", found["bb"][2])


class Assumed(MapTest):
    # A list, words of the reason for its first value, and the option that settles it.
    CASES = [
        (PLAIN + "Gain\n0,a,u16,10", "divides", ("--scale", "divides")),
        (PLAIN + "Factor\n0,a,u16,10", "multiplies", ("--scale", "multiplies")),
        (PLAIN + "SF\n0,a,u16,-1", "power of ten", ("--column", "exponent=SF")),
        (PLAIN + "Decimals\n0,a,u16,2", "decimals", ("--column", "decimals=Decimals")),
        (PLAIN + "\n0,a,u32", "high word", ("--word-order", "high")),
        (PLAIN + "Scale,Q\n0,a,u16,0.1,37", "not understood", ("--column", "ignore=Q")),
        (PLAIN + "Order\n0,a,int,ABCD\n2,b,short,", "width", None),
        (PLAIN + "Unit\n0,a,u16,V*10", "divides", ("--scale", "divides")),
        ("Register,PLC,Name\n1,40001,aa\n2,40002,bb", "register 0", ("--numbering", "1")),
        ("Base address 0x1000\n" + PLAIN + "\n0,a,u16", "not added", ("--column", "base=")),
        (PLAIN + "Order\n0,a,u32,ABCD\n1,b,u16,", "next row", None),
        ("Address,Name,Unit\n0,E H,kWh\n1,E L,kWh", "two rows", None),
    ]
    READ = frames.read_words(7, 0, [1, 2])

    def first(self, content, *arguments):
        binding = f"7={self.file('meter.csv', content)}"
        return harness.decode_messages(self.READ, "-d", binding, *arguments)[1]["values"][0]

    def test_a_guess_is_marked_until_an_option_or_a_clean_map_settles_it(self):
        for content, reason, option in self.CASES:
            with self.subTest(content):
                guessed = self.first(content)
                self.assertIn(reason, guessed["assumed"])
                self.assertEqual(guessed["text"], "assumed")
                clean = self.describe(content, "-T", "csv").stdout
                self.assertEqual(self.first(clean), guessed)
                confirmed = self.first(clean.replace(guessed["assumed"], ""))
                for settled in [confirmed, *([self.first(content, *option)] if option else [])]:
                    self.assertEqual((settled["value"], settled["text"]), (guessed["value"], ""))
                    self.assertNotIn("assumed", settled)

    def test_every_view_has_the_mark(self):
        reads = [m for n in range(1, 9) for m in frames.read_words(7, 0, [n])]
        bus = harness.line.Line().send_all(map(frames.rtu, reads), 0.02)
        options = ("-r", "-", "-d", f"7={self.file('meter.csv', self.CASES[0][0])}")
        report = self.folder / "report.html"
        for more, mark in [
            (("--report", report), "a = 0.1 (assumed)"),
            (("-T", "csv"), ",a,0.1,,assumed"),
            (("-T", "wide"), "station 7: a (assumed)"),
        ]:
            self.assertIn(mark, harness.run(*options, *more, stdin=bus.timed_bytes()).stdout)
        self.assertIn("a (assumed)", report.read_text())
        self.assertIn("assumed: its scale divides", self.describe(self.CASES[0][0]).stdout)


class Bases(MapTest):
    ROWS = "Offset,Name,Type\n0,a,u16\n1,b,u16\n"
    # A list, and the wire addresses of its rows.
    CASES = [
        ("Offset from 0x1000,Name,Type\n0,a,u16\n1,b,u16", [0x1000, 0x1001]),
        ("Base address:,100\n" + ROWS + "150,c,u16", [100, 101, 250]),
        ("Pump (base 200h)\n" + ROWS + "Fan (base 300h)\n0,c,u16", [0x200, 0x201, 0x300]),
        ("Base address,Offset,Name,Type\n100,0,a,u16\n100,1,b,u16\n200,0,c,u16", [100, 101, 200]),
        ("Base address,Name,Type\n100,a,u16\n200,b,u16", [100, 200]),
        ("Base address 100\nOffset,Name,Type\n100,a,u16\n101,b,u16", [100, 101]),
        ("Offset from 40001\n" + ROWS, [0, 1]),
        ("Per unit on a base 100 kVA\n" + ROWS, [0, 1]),
    ]

    def addresses(self, content, *arguments):
        lines = self.describe(content, "-T", "csv", *arguments).stdout.splitlines()[1:]
        return [int(line.split(",")[0], 16) for line in lines]

    def test_a_base_is_added_to_offsets_only(self):
        for content, addresses in self.CASES:
            with self.subTest(content):
                self.assertEqual(self.addresses(content), addresses)

    def test_it_is_assumed_and_can_be_turned_off(self):
        content = self.CASES[0][0]
        self.assertIn("assumed: its base address is added", self.describe(content).stderr)
        self.assertEqual(self.addresses(content, "--column", "base="), [0, 1])


class Options(MapTest):
    FACTOR = PLAIN + "Factor\n0,a,u16,10\n1,b,u16,1/10\n2,c,u32,1\n"

    def test_a_factor_of_ten_multiplies_with_a_notice_until_it_is_settled(self):
        self.assertEqual(self.values(self.FACTOR, 0, [5, 5]), {"a": 50, "b": 0.5})
        self.assertIn("--scale divides", self.describe(self.FACTOR).stderr)
        self.assertEqual(
            self.values(self.FACTOR, 0, [5, 5], "--scale", "divides"), {"a": 0.5, "b": 0.5}
        )
        self.assertNotIn("scale", self.describe(self.FACTOR, "--scale", "multiplies").stderr)

    def test_word_order_is_for_the_rows_that_state_none(self):
        content = PLAIN + "Word order\n0,a,u32,\n2,b,u32,ABCD\n"
        self.assertEqual(
            self.values(content, 0, [1, 0] * 2, "--word-order", "low"), {"a": 1, "b": 65536}
        )

    def test_a_column_is_chosen_by_heading_number_or_letter(self):
        content = PLAIN + "Q,Tag\n0,a,u16,2,b\n"
        for heading in ("q", "4", "D"):
            options = ("--column", f"decimals={heading}", "--column", "name=Tag")
            self.assertEqual(self.values(content, 0, [150], *options), {"b": 1.5})
        self.assertEqual(self.values(self.FACTOR, 0, [5], "--column", "ignore=Factor"), {"a": 5})
        self.assertRefused(content, '"Gain"', arguments=("--column", "scale=Gain"))
        self.assertIn("NAME=HEADING", self.describe(content, "--column", "hue=Q", status=2).stderr)

    def test_one_binding_has_settings_of_its_own(self):
        path = self.file("a,b.csv", self.FACTOR)
        messages = [m for station in (1, 2) for m in frames.read_words(station, 0, [5])]
        bindings = ("-d", f"1={path},scale=multiplies,column=name=Name", "-d", f"2={path}")
        records = harness.decode_messages(messages, *bindings, "--scale", "divides")
        self.assertEqual([r["values"][0]["value"] for r in records[1::2]], [50, 0.5])
        done = harness.run("-r", "-", "-d", f"1={path},scale=up", status=2)
        self.assertIn("multiplies or divides", done.stderr)

    def test_a_description_begins_with_the_columns(self):
        text = self.describe(PLAIN + "Gain,Access\n0,a,u16,10,R\n").stdout.split("\n\n")[1]
        for line in ('"Gain": scale', '"Access": not used', '"Gain" divides'):
            self.assertIn(line, text)

    def test_the_clean_csv_reads_back_the_same_and_with_no_notice(self):
        for name in (
            "Scalefactor",
            "divisor",
            "offset",
            "format",
            "high and low",
            "bits of two words",
        ):
            content, words, expected = CONVENTIONS[name]
            clean = self.describe(content, "-T", "csv").stdout
            self.assertEqual(self.values(clean, 0, words), expected)
        clean = self.describe(HEADER + "0,a,u16,10\n", "-T", "csv").stdout
        again = self.describe(clean, "-T", "csv")
        self.assertEqual((again.stdout, again.stderr), (clean, ""))

    @harness.needs_corpus
    def test_real_maps_give_their_known_values(self):
        for case in harness.parse((harness.CORPUS / "maps/expected.jsonl").read_text()):
            for probe in [] if case["may_refuse"] else case["probes"]:
                with self.subTest(case["file"], name=probe["name"]):
                    data = bytes.fromhex(probe["words"])
                    words = [int.from_bytes(data[i : i + 2], "big") for i in range(0, len(data), 2)]
                    messages = frames.read_words(7, probe["address"], words, probe["function"])
                    binding = f"7={harness.CORPUS / 'maps' / case['file']}"
                    values = harness.decode_messages(messages, "-d", binding, *case["args"])[1][
                        "values"
                    ]
                    self.assertIn(probe["value"], [value["value"] for value in values])


if __name__ == "__main__":
    harness.main()
