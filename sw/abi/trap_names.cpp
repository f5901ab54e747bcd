#include "sw/abi/trap_names.h"

#include <algorithm>
#include <array>

namespace macirq::sw::trap {
namespace {

// The names of consecutive traps, each with a space after it. They are recalled, and serve messages
// alone.
struct NameRun {
  unsigned first;
  std::string_view names;
};

// clang-format off
constexpr std::array<NameRun, 13> name_runs = {{
    {0xA000,
     "Open Close Read Write Control Status KillIO GetVolInfo Create Delete OpenRF Rename "
     "GetFileInfo SetFileInfo UnmountVol MountVol Allocate GetEOF SetEOF FlushVol GetVol SetVol "
     "FInitQueue Eject GetFPos InitZone GetZone SetZone FreeMem MaxMem NewPtr DisposePtr "
     "SetPtrSize GetPtrSize NewHandle DisposeHandle SetHandleSize GetHandleSize HandleZone "
     "ReallocHandle RecoverHandle HLock HUnlock EmptyHandle InitApplZone SetApplLimit BlockMove "
     "PostEvent OSEventAvail GetOSEvent FlushEvents VInstall VRemove OffLine MoreMasters - "
     "WriteParam ReadDateTime SetDateTime Delay CmpString DrvrInstall DrvrRemove InitUtil "
     "ResrvMem SetFilLock RstFilLock SetFilType SetFPos FlushFile GetTrapAddress SetTrapAddress "
     "PtrZone HPurge HNoPurge SetGrowZone CompactMem PurgeMem AddDrive RDrvrInstall RelString "
     "ReadXPRam WriteXPRam - UprString StripAddress LowerText SetAppBase InsTime RmvTime "
     "PrimeTime PowerOff MemoryDispatch SwapMMUMode NMInstall NMRemove FSDispatch MaxBlock "
     "PurgeSpace MaxApplZone MoveHHi StackSpace NewEmptyHandle HSetRBit HClrRBit HGetState "
     "HSetState - InitFS InitEvents SlotManager SlotVInstall SlotVRemove AttachVBL DoVBLTask - - "
     "SIntInstall SIntRemove CountADBs GetIndADB GetADBInfo SetADBInfo ADBReInit ADBOp "
     "GetDefaultStartup SetDefaultStartup InternalWait GetVideoDefault SetVideoDefault DTInstall "
     "SetOSDefault GetOSDefault PMgrOp IOPInfoAccess IOPMsgRequest IOPMoveData SCSIAtomic Sleep "
     "CommToolboxDispatch - DebugUtil - DeferUserFn SysEnvirons Translate24To32 EgretDispatch "
     "Microseconds - - - - HWPriv "},
    {0xA0AD, "Gestalt "},
    {0xA0BD, "CacheFlush "},
    {0xA0DD, "PPC "},
    {0xA800,
     "SoundDispatch SndDisposeChannel SndAddModifier SndDoCommand SndDoImmediate SndPlay "
     "SndControl SndNewChannel InitProcMenu GetCVariant GetWVariant PopUpMenuSelect RGetResource "
     "Count1Resources Get1IxResource Get1IxType Unique1ID TESelView TEPinScroll TEAutoView "
     "SetFractEnable SCSIDispatch Pack8 CopyMask FixATan2 XMunger HOpenResFile HCreateResFile "
     "Count1Types - - Get1Resource Get1NamedResource MaxSizeRsrc ResourceDispatch AliasDispatch "
     "FSMgr MenuDispatch InsMenuItem HideDItem ShowDItem LayerDispatch ComponentDispatch Pack9 "
     "Pack10 Pack11 Pack12 Pack13 Pack14 Pack15 "},
    {0xA850,
     "InitCursor SetCursor HideCursor ShowCursor - ShieldCursor ObscureCursor - BitAnd BitXor "
     "BitNot BitOr BitShift BitTst BitSet BitClr WaitNextEvent Random ForeColor BackColor "
     "ColorBit GetPixel StuffHex LongMul FixMul FixRatio HiWord LoWord FixRound InitPort "
     "InitGraf OpenPort LocalToGlobal GlobalToLocal GrafDevice SetPort GetPort SetPBits PortSize "
     "MovePortTo SetOrigin SetClip GetClip ClipRect BackPat ClosePort AddPt SubPt SetPt EqualPt "
     "StdText DrawChar DrawString DrawText TextWidth TextFont TextFace TextMode TextSize "
     "GetFontInfo StringWidth CharWidth SpaceExtra OSDispatch StdLine LineTo Line MoveTo Move "
     "ShutDown HidePen ShowPen GetPenState SetPenState GetPen PenSize PenMode PenPat PenNormal "
     "Unimplemented StdRect FrameRect PaintRect EraseRect InverRect FillRect EqualRect SetRect "
     "OffsetRect InsetRect SectRect UnionRect Pt2Rect PtInRect EmptyRect StdRRect FrameRoundRect "
     "PaintRoundRect EraseRoundRect InverRoundRect FillRoundRect ScriptUtil StdOval FrameOval "
     "PaintOval EraseOval InvertOval FillOval SlopeFromAngle StdArc FrameArc PaintArc EraseArc "
     "InvertArc FillArc PtToAngle AngleFromSlope StdPoly FramePoly PaintPoly ErasePoly "
     "InvertPoly FillPoly OpenPoly ClosePoly KillPoly OffsetPoly PackBits UnpackBits StdRgn "
     "FrameRgn PaintRgn EraseRgn InverRgn FillRgn BitMapToRegion NewRgn DisposeRgn OpenRgn "
     "CloseRgn CopyRgn SetEmptyRgn SetRectRgn RectRgn OffsetRgn InsetRgn EmptyRgn EqualRgn "
     "SectRgn UnionRgn DiffRgn XorRgn PtInRgn RectInRgn SetStdProcs StdBits CopyBits StdTxMeas "
     "StdGetPic ScrollRect StdPutPic StdComment PicComment OpenPicture ClosePicture KillPicture "
     "DrawPicture - ScalePt MapPt MapRect MapRgn MapPoly PrGlue InitFonts GetFName GetFNum "
     "FMSwapFont RealFont SetFontLock DrawGrowIcon DragGrayRgn NewString SetString ShowHide "
     "CalcVis CalcVBehind ClipAbove PaintOne PaintBehind SaveOld DrawNew GetWMgrPort CheckUpdate "
     "InitWindows NewWindow DisposeWindow ShowWindow HideWindow GetWRefCon SetWRefCon GetWTitle "
     "SetWTitle MoveWindow HiliteWindow SizeWindow TrackGoAway SelectWindow BringToFront "
     "SendBehind BeginUpdate EndUpdate FrontWindow DragWindow DragTheRgn InvalRgn InvalRect "
     "ValidRgn ValidRect GrowWindow FindWindow CloseWindow SetWindowPic GetWindowPic InitMenus "
     "NewMenu DisposeMenu AppendMenu ClearMenuBar InsertMenu DeleteMenu DrawMenuBar HiliteMenu "
     "EnableItem DisableItem GetMenuBar SetMenuBar MenuSelect MenuKey GetItmIcon SetItmIcon "
     "GetItmStyle SetItmStyle GetItmMark SetItmMark CheckItem GetMenuItemText SetMenuItemText "
     "CalcMenuSize GetMenuHandle SetMenuFlash PlotIcon FlashMenuBar AppendResMenu PinRect "
     "DeltaPoint CountMItems InsertResMenu DelMenuItem UpdtControl NewControl DisposeControl "
     "KillControls ShowControl HideControl MoveControl GetCRefCon SetCRefCon SizeControl "
     "HiliteControl GetCTitle SetCTitle GetCtlValue GetMinCtl GetMaxCtl SetCtlValue SetMinCtl "
     "SetMaxCtl TestControl DragControl TrackControl DrawControls GetCtlAction SetCtlAction "
     "FindControl Draw1Control Dequeue Enqueue GetNextEvent EventAvail GetMouse StillDown Button "
     "TickCount GetKeys WaitMouseUp UpdtDialog CouldDialog FreeDialog InitDialogs GetNewDialog "
     "NewDialog SelIText IsDialogEvent DialogSelect DrawDialog CloseDialog DisposeDialog "
     "FindDItem Alert StopAlert NoteAlert CautionAlert CouldAlert FreeAlert ParamText ErrorSound "
     "GetDItem SetDItem SetIText GetIText ModalDialog DetachResource SetResPurge CurResFile "
     "InitResources RsrcZoneInit OpenResFile UseResFile UpdateResFile CloseResFile SetResLoad "
     "CountResources GetIndResource CountTypes GetIndType GetResource GetNamedResource "
     "LoadResource ReleaseResource HomeResFile SizeRsrc GetResAttrs SetResAttrs GetResInfo "
     "SetResInfo ChangedResource AddResource AddReference RmveResource RmveReference ResError "
     "WriteResource CreateResFile SystemEvent SystemClick SystemTask SystemMenu OpenDeskAcc "
     "CloseDeskAcc GetPattern GetCursor GetString GetIcon GetPicture GetNewWindow GetNewControl "
     "GetRMenu GetNewMBar UniqueID SysEdit KeyTrans OpenRFPerm RsrcMapEntry Secs2Date Date2Secs "
     "SysBeep SysError - TEGetText TEInit TEDispose TextBox TESetText TECalText TESetSelect "
     "TENew TEUpdate TEClick TECopy TECut TEDelete TEActivate TEDeactivate TEIdle TEPaste TEKey "
     "TEScroll TEInsert TESetJust Munger HandToHand PtrToXHand PtrToHand HandAndHand InitPack "
     "InitAllPacks Pack0 Pack1 Pack2 Pack3 FP68K Elems68K Pack6 Pack7 PtrAndHand LoadSeg "
     "UnloadSeg Launch Chain ExitToShell GetAppParms GetResFileAttrs SetResFileAttrs "
     "MethodDispatch InfoScrap UnlodeScrap LodeScrap ZeroScrap GetScrap PutScrap Debugger "
     "OpenCPort InitCPort CloseCPort NewPixMap DisposePixMap CopyPixMap SetPortPix NewPixPat "
     "DisposePixPat CopyPixPat PenPixPat BackPixPat GetPixPat MakeRGBPat FillCRect FillCOval "
     "FillCRoundRect FillCArc FillCRgn FillCPoly RGBForeColor RGBBackColor SetCPixel GetCPixel "
     "GetCTable GetForeColor GetBackColor GetCCursor SetCCursor AllocCursor GetCIcon PlotCIcon "
     "OpenCPicture OpColor HiliteColor CharExtra DisposeCTable DisposeCIcon DisposeCCursor "
     "GetMaxDevice GetCTSeed GetDeviceList GetMainDevice GetNextDevice TestDeviceAttribute - - - "
     "- SetGDevice GetGDevice "},
    {0xAA45, "NewCWindow GetNewCWindow - GetCWMgrPort "},
    {0xAA52, "HighLevelFSDispatch "},
    {0xAA68, "DialogDispatch "},
    {0xAAA2, "PaletteDispatch "},
    {0xAB1D, "QDExtensions "},
    {0xABC9, "IconDispatch "},
    {0xABFF, "DebugStr "},
}};
// clang-format on

struct NumberRun {
  unsigned first;
  unsigned last;
};

// Those that come with slots, an MMU, a cache, colour or System 7
constexpr std::array<NumberRun, 12> conditional = {{{0xA05C, 0xA05D},
                                                    {0xA06E, 0xA072},
                                                    {0xA075, 0xA07A},
                                                    {0xA082, 0xA082},
                                                    {0xA08F, 0xA08F},
                                                    {0xA093, 0xA093},
                                                    {0xA098, 0xA098},
                                                    {0xA816, 0xA816},
                                                    {0xA823, 0xA823},
                                                    {0xA88F, 0xA88F},
                                                    {0xAA52, 0xAA52},
                                                    {0xABC9, 0xABC9}}};

// The Memory, Resource and Segment Managers' own
constexpr std::array<NumberRun, 7> in_scope = {{{0xA019, 0xA02E},
                                                {0xA057, 0xA057},
                                                {0xA80C, 0xA810},
                                                {0xA81C, 0xA822},
                                                {0xA992, 0xA9B1},
                                                {0xA9C5, 0xA9C5},
                                                {0xA9F0, 0xA9F7}}};

unsigned number_of(TrapWord word) { return raw(word) & (is_toolbox(word) ? 0xFBFFU : 0xF8FFU); }

}  // namespace

std::string_view reason_for_lacking(TrapWord word) {
  const auto has_it = [number = number_of(word)](const NumberRun& run) {
    return number >= run.first && number <= run.last;
  };
  if (std::any_of(conditional.begin(), conditional.end(), has_it))
    return "It is within macirq's scope, but this machine or System version does not have it";
  if (std::any_of(in_scope.begin(), in_scope.end(), has_it))
    return "It is within macirq's scope, and not modelled";
  return name_of(word).empty() ? "It is no trap that macirq knows, and outside its scope"
                               : outside_scope;
}

std::string_view name_of(TrapWord word) {
  const unsigned wanted = number_of(word);
  for (auto [number, names] : name_runs) {
    for (; number < wanted && !names.empty(); ++number) names.remove_prefix(names.find(' ') + 1);
    if (number == wanted && !names.empty() && names[0] != '-')
      return names.substr(0, names.find(' '));
  }
  return {};
}

}  // namespace macirq::sw::trap
