namespace Natorb;

/// <summary>The English names of the elements, which head the blocks of GAMESS-US basis files.</summary>
internal static class ElementNames
{
    private static readonly string[] Names = (
        "hydrogen helium lithium beryllium boron carbon nitrogen oxygen fluorine neon sodium magnesium aluminium silicon phosphorus " +
        "sulfur chlorine argon potassium calcium scandium titanium vanadium chromium manganese iron cobalt nickel copper zinc gallium " +
        "germanium arsenic selenium bromine krypton rubidium strontium yttrium zirconium niobium molybdenum technetium ruthenium " +
        "rhodium palladium silver cadmium indium tin antimony tellurium iodine xenon caesium barium lanthanum cerium praseodymium " +
        "neodymium promethium samarium europium gadolinium terbium dysprosium holmium erbium thulium ytterbium lutetium hafnium " +
        "tantalum tungsten rhenium osmium iridium platinum gold mercury thallium lead bismuth polonium astatine radon francium radium " +
        "actinium thorium protactinium uranium neptunium plutonium americium curium berkelium californium einsteinium fermium " +
        "mendelevium nobelium lawrencium rutherfordium dubnium seaborgium bohrium hassium meitnerium darmstadtium roentgenium " +
        "copernicium nihonium flerovium moscovium livermorium tennessine oganesson").Split(' ');

    /// <summary>The atomic number of a name or symbol in any letter case; 0 if there is none.</summary>
    public static int Number(string word) => word.ToLowerInvariant() switch
    {
        "aluminum" => 13,
        "phosphorous" => 15,
        "sulphur" => 16,
        "cesium" => 55,
        { Length: <= 2 } => Elements.Number(word),
        var name => 1 + Array.IndexOf(Names, name),
    };
}
